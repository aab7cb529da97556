use super::{template, write_site};
use crate::harness::{dirigent, folder};

#[test]
fn a_wrong_mapping_is_refused_at_the_start_by_name() {
    let (good, folder) = (template("marianske-lazne", "127.0.0.1:1502"), folder());
    assert!(
        dirigent(&["site", "check", "--site"]).arg(write_site(folder.path(), &good)).output().unwrap().status.success()
    );
    for (right, wrong, cause) in [
        ("\"crossing.18850\"", "\"crossing.18851\"", "has no element crossing.18851"),
        ("\"crossing.18850\"", "\"crossing.2386\"", "crossing.2386 has no indication at the desk"),
        ("\"crossing.24420\"", "\"crossing.18850\"", "crossing.18850 is mapped twice"),
        ("\"marianske-lazne\"", "\"lazne\"", "there is no line lazne"),
        ("warning = [0, 1]", "warning = 0", "warning of crossing.18850 must be a pair"),
        ("warning = [0, 1]", "warning = [0, 0]", "input 0 of marianske-lazne-crossing-18850 is used twice"),
        ("warning = [0, 1]", "warning = [0, 70000]", "pair [ADDRESS, COMPLEMENT]"),
        ("inputs.closed = [2, 3]", "", "crossing.18850 needs the input closed"),
        ("outputs.close = 0", "outputs.close = 1", "coil 1 of marianske-lazne-crossing-18850 is used twice"),
        ("outputs.close = 0", "outputs.close = 0\noutputs.quiet_on = 9", "crossing.18850 has no command quiet_on"),
        ("unit = 2", "unit = 1", "has the address and unit of"),
        ("unit = 1", "unit = 1\npoll_ms = 5000", "poll_ms of marianske-lazne-crossing-18850 must be 20 to 1000"),
        (":1502", "", "must be HOST:PORT"),
    ] {
        let site = write_site(folder.path(), &good.replacen(right, wrong, 1));
        let mut command = dirigent(&["serve", "--listen", "127.0.0.1:0", "--site"]);
        let run = command.arg(site).arg("--data-dir").arg(folder.path().join("data")).output().unwrap();
        let said = String::from_utf8(run.stderr).unwrap();
        assert!(!run.status.success() && said.contains(cause) && said.contains("site.toml:"), "{wrong}: {said}");
    }
}

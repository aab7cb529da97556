//! A classroom: the clock, trainees' copies, exercises and their debriefs.

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::harness::{Client, LINE, Server, closing_code, dirigent, eventually, folder, receive, run};

async fn copy(admin: &Client, trainee: &str) -> String {
    let answer = admin.post(&format!("{LINE}/copies"), json!({ "trainee": trainee })).await;
    format!("/api/v1/lines/{}", answer.json["id"].as_str().expect(&answer.text))
}

#[tokio::test]
async fn the_clock_runs_at_the_instructors_speed_and_pauses() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    let set = async |body: Value| admin.post("/api/v1/training/clock", body).await;
    assert_eq!(set(json!({ "speed": 60 })).await.json["speed"], 60);
    eventually(async || admin.state().await["now"].as_str() > Some("2026-03-02T07:01")).await;
    let paused = set(json!({ "speed": 0 })).await.json;
    assert_eq!(set(json!({ "advance_s": 0 })).await.json, paused);
    assert_eq!(set(json!({ "speed": 61 })).await.json["field"], "speed");
    assert_eq!(set(json!({})).await.json["field"], "advance_s");
}

#[tokio::test]
async fn each_trainee_has_a_line_that_no_other_dispatcher_sees_and_that_outlives_a_restart() {
    let mut server = Server::training();
    let (admin, jan, eva) =
        (server.sign_in("admin").await, server.user("dispatcher:jan").await, server.user("dispatcher:eva").await);
    let supervisor = server.user("supervisor").await;
    admin.patch("/api/v1/users/jan", json!({ "lines": {} })).await;
    let import =
        admin.request(reqwest::Method::POST, &format!("{LINE}/timetables?valid_from=2026-03-01&valid_to=2026-03-31"));
    assert_eq!(Client::send(import.body(include_str!("../timetable.csv"))).await.status, 200);
    let (jans, evas) = (copy(&admin, "jan").await, copy(&admin, "eva").await);
    assert!(jans != evas && copy(&admin, "jan").await == jans);
    for nobody in ["supervisor", "ghost", "a\0b"] {
        assert_eq!(admin.post(&format!("{LINE}/copies"), json!({ "trainee": nobody })).await.json["field"], "trainee");
    }
    assert_eq!(jan.post(&format!("{jans}/commands"), json!({ "type": "take_duty" })).await.status, 200);

    server.restart(Signal::SIGKILL);
    let [admin, jan, eva, supervisor] = [admin, jan, eva, supervisor].map(|client| client.at(&server));
    assert_eq!(supervisor.get(&format!("{jans}/state")).await.json["duty"]["dispatcher"], "jan");
    assert_eq!(eva.get(&format!("{evas}/state")).await.json["duty"], Value::Null);
    assert_eq!(admin.state().await["duty"], Value::Null);
    assert_eq!(eva.get(&format!("{jans}/state")).await.status, 403);
    assert_eq!(jan.get("/api/v1/lines").await.json["lines"].as_array().unwrap().len(), 1);
    assert_eq!(jan.get(&format!("{jans}/timetables")).await.json, admin.get(&format!("{LINE}/timetables")).await.json);
    assert!(server.tool(&["verify"], "").0);
}

#[tokio::test]
async fn a_closed_copy_is_not_served_until_its_trainee_is_given_it_again_with_all_it_had() {
    let mut server = Server::training();
    let (admin, jan) = (server.sign_in("admin").await, server.user("dispatcher:jan").await);
    let import =
        admin.request(reqwest::Method::POST, &format!("{LINE}/timetables?valid_from=2026-03-01&valid_to=2026-03-31"));
    assert_eq!(Client::send(import.body(include_str!("../timetable.csv"))).await.status, 200);
    let (own, close) = (copy(&admin, "jan").await, format!("{LINE}/copies?trainee=jan"));
    let booked = jan.get(&format!("{own}/timetables")).await.json;
    assert_eq!(jan.post(&format!("{own}/commands"), json!({ "type": "take_duty" })).await.status, 200);
    let mut stream = jan.socket(&format!("{own}/stream")).await.unwrap();

    assert_eq!([jan.delete(&close).await.status, admin.delete(&close).await.status], [403, 204]);
    assert_eq!(closing_code(&mut stream).await, 4401);
    assert_eq!([admin.delete(&close).await.status, admin.get(&format!("{own}/state")).await.status], [404; 2]);
    assert_eq!(copy(&admin, "jan").await, own);
    assert_eq!(jan.post(&format!("{own}/commands"), json!({ "type": "add_note", "text": "Zpět" })).await.status, 200);
    assert_eq!(jan.get(&format!("{own}/timetables")).await.json, booked);

    assert_eq!(admin.delete(&close).await.status, 204);
    server.restart(Signal::SIGKILL);
    server.user("dispatcher:eva").await;
    let admin = admin.at(&server);
    assert_eq!(admin.get(&format!("{LINE}/copies")).await.json["copies"], json!([]));
    assert_ne!(copy(&admin, "eva").await, own);
    assert!(server.tool(&["verify"], "").0);
}

#[tokio::test]
async fn opening_a_copy_again_moves_no_clock_and_brings_the_timetables_in_force() {
    let mut server = Server::training();
    let (admin, jan) = (server.sign_in("admin").await, server.user("dispatcher:jan").await);
    let import = async |admin: &Client, period: &str| {
        let request = admin.request(reqwest::Method::POST, &format!("{LINE}/timetables?{period}"));
        assert_eq!(Client::send(request.body(include_str!("../timetable.csv"))).await.status, 200);
    };
    let march = "valid_from=2026-03-01&valid_to=2026-03-31";
    import(&admin, march).await;
    import(&admin, "valid_from=2026-03-15&valid_to=2026-03-20").await;
    let own = copy(&admin, "jan").await;
    let mut overview = admin.socket("/overview/live").await.unwrap();
    receive(&mut overview, |update| update["reload"].is_null()).await;
    admin.advance(6 * 3600).await;
    assert_eq!(jan.post(&format!("{own}/commands"), json!({ "type": "take_duty" })).await.status, 200);
    assert_eq!(admin.delete(&format!("{LINE}/copies?trainee=jan")).await.status, 204);
    receive(&mut overview, |update| update["reload"] == true).await;

    server.restart(Signal::SIGKILL);
    let admin = admin.at(&server);
    import(&admin, march).await;
    let before = admin.state().await["now"].clone();
    assert_eq!(copy(&admin, "jan").await, own);
    assert_eq!(admin.state().await["now"], before);
    assert_eq!(admin.get(&format!("{own}/timetables")).await.json, admin.get(&format!("{LINE}/timetables")).await.json);
}

#[tokio::test]
async fn closing_a_copy_makes_room_in_a_full_class() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    let lines = ["marianske-lazne", "nejdek", "strakonice", "trebivlice"];
    for number in 0..=16 {
        server.user(&format!("dispatcher:zak{number}")).await;
    }
    let give = async |line: &str, number: u32| {
        admin.post(&format!("/api/v1/lines/{line}/copies"), json!({ "trainee": format!("zak{number}") })).await
    };
    for (line, number) in lines.into_iter().flat_map(|line| (0..16).map(move |number| (line, number))) {
        assert_eq!(give(line, number).await.status, 200);
    }
    let refused = give("nejdek", 16).await;
    assert!(refused.status == 422 && refused.text.contains("64"), "{}", refused.text);
    assert_eq!(admin.delete(&format!("{LINE}/copies?trainee=zak0")).await.status, 204);
    assert_eq!(give("nejdek", 16).await.json["id"], "nejdek-copy-17");
    assert_eq!(give("marianske-lazne", 0).await.status, 422);
}

#[tokio::test]
async fn a_debrief_has_the_refusals_and_the_time_to_answer_of_its_own_run() {
    let server = Server::training();
    let (admin, jan) = (server.sign_in("admin").await, server.user("dispatcher:jan").await);
    let own = copy(&admin, "jan").await;
    let start = async |line: &str, id: &str| jan.post(&format!("{line}/exercises"), json!({ "exercise": id })).await;
    let send = async |text: &str| jan.post(&format!("{own}/commands"), crate::shorthand::json(text)).await.status;
    assert_eq!(start(LINE, "1-plain-meet").await.status, 403);
    assert_eq!(start(&own, "6-call-on").await.json["field"], "exercise");
    assert_eq!(jan.get(&format!("{own}/debrief")).await.status, 404);

    assert_eq!(start(&own, "3-failed-crossing").await.status, 200);
    assert_eq!([send("add_train train=7105 at=Tep").await, send("take_duty").await], [409, 200]);
    admin.advance(8 * 60 + 40).await;
    let alarm = &jan.get(&format!("{own}/state")).await.json["alarms"][0]["alarm"];
    assert_eq!(send(&format!("acknowledge_alarm alarm={alarm}")).await, 200);
    assert_eq!(start(&own, "1-plain-meet").await.status, 200);

    let first = &jan.get(&format!("{own}/exercises")).await.json["runs"][1]["run"];
    let debrief = jan.get(&format!("{own}/debrief?run={first}")).await.json;
    assert_eq!(debrief["refusals"].as_array().unwrap().len(), 1);
    assert_eq!(debrief["alarms"][0]["answered_s"], 40);
    assert!(debrief["goals"][0]["reached_at"].is_string() && debrief["goals"][2]["reached_at"].is_null());
    let second = jan.get(&format!("{own}/debrief")).await.json;
    assert_eq!([&second["refusals"], &second["alarms"]], [&json!([]); 2]);
}

#[test]
fn an_exercise_file_that_does_not_fit_its_line_is_refused_by_name_and_cause() {
    let folder = folder();
    let source = include_str!("../../exercises/1-plain-meet.toml");
    for (from, to, cause) in
        [("\"Pou\"", "\"Xyz\"", "Xyz"), ("marianske-lazne", "jinde", "no line jinde"), ("title", "titul", "own.toml:3")]
    {
        std::fs::write(folder.path().join("own.toml"), source.replace(from, to)).unwrap();
        let (is_well, said) = run(dirigent(&["serve", "--training", "--exercises"]).arg(folder.path()), "");
        assert!(!is_well && said.contains("own.toml") && said.contains(cause), "{said}");
    }
}

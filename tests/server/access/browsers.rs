use reqwest::Method;

use crate::harness::{Client, LINE, PASSWORD, Server, closing_code};

const CONSOLE: &str = "/lines/marianske-lazne";
const TAKE_DUTY: [(&str, &str); 1] = [("commands", r#"[{"type":"take_duty"}]"#)];

#[tokio::test]
async fn the_cookie_is_http_only_and_same_site_and_sign_in_leads_nowhere_else() {
    let server = Server::training();
    let anonymous = server.anonymous();
    assert_eq!(anonymous.get(CONSOLE).await.header("location"), "/login?next=%2Flines%2Fmarianske-lazne");
    assert_eq!(anonymous.form("/login", &[("name", "admin"), ("password", "wrong")]).await.status, 401);
    for (next, expected) in [
        (CONSOLE, CONSOLE),
        ("//other.example", "/"),
        ("/\\other.example", "/"),
        ("https://other.example", "/"),
        ("/a\r\nb", "/"),
    ] {
        let signed_in = anonymous.form("/login", &[("name", "admin"), ("password", PASSWORD), ("next", next)]).await;
        assert_eq!(signed_in.header("location"), expected);
        assert!(["HttpOnly", "SameSite=Lax"].iter().all(|flag| signed_in.header("set-cookie").contains(flag)));
    }
    let behind_tls =
        anonymous.with("x-forwarded-proto", "https").form("/login", &[("name", "admin"), ("password", PASSWORD)]).await;
    assert!(behind_tls.header("set-cookie").contains("Secure"));
}

#[tokio::test]
async fn a_change_by_cookie_needs_the_pages_token_and_origin() {
    let server = Server::training();
    let ((browser, token), (_, other_token)) = (server.browser("admin").await, server.browser("admin").await);
    let (act, with_token) = (format!("{CONSOLE}/do"), browser.with("x-csrf-token", &token));
    for forged in [
        browser.clone(),
        browser.with("x-csrf-token", &other_token),
        with_token.with("origin", "http://other.example"),
        with_token.with("origin", "null"),
    ] {
        assert_eq!(forged.form(&act, &TAKE_DUTY).await.status, 403);
        assert_eq!(forged.command("take_duty").await.status, 403);
    }
    for plain_form in ["/logout", "/accounts", &format!("{CONSOLE}/training")] {
        assert_eq!(browser.form(plain_form, &[("csrf", &other_token)]).await.status, 403, "{plain_form}");
    }
    let foreign = server.anonymous().with("origin", "http://other.example");
    assert_eq!(foreign.form("/login", &[("name", "admin"), ("password", PASSWORD)]).await.status, 403);
    assert!(browser.state().await["duty"].is_null());
    assert_eq!(
        with_token.with("origin", &format!("http://{}", server.address)).form(&act, &TAKE_DUTY).await.status,
        204
    );
}

#[tokio::test]
async fn websockets_check_their_origin_and_end_with_the_sign_in() {
    let server = Server::training();
    let (browser, token) = server.browser("admin").await;
    let mut sockets = Vec::new();
    for path in [format!("{CONSOLE}/live"), format!("{LINE}/stream")] {
        assert_eq!(server.anonymous().socket(&path).await.err(), Some(401));
        assert_eq!(browser.with("origin", "http://other.example").socket(&path).await.err(), Some(403));
        sockets.push(browser.with("origin", &format!("http://{}", server.address)).socket(&path).await.unwrap());
    }
    browser.form("/logout", &[("csrf", &token)]).await;
    for socket in &mut sockets {
        assert_eq!(closing_code(socket).await, 4401);
    }
    assert_eq!(browser.get(&format!("{LINE}/state")).await.status, 401);
}

#[tokio::test]
async fn a_supervisor_has_no_control_in_the_page_and_none_on_the_server() {
    let server = Server::training();
    server.on_duty().await.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou").await;
    server.user("supervisor").await;
    let (browser, token) = server.browser("supervisor").await;
    for page in ["", "/journal", "/phone-book", "/orders", "/keys", "/traffic-book", "/places", "/graph"] {
        let answer = browser.get(&format!("{CONSOLE}{page}")).await;
        assert!(
            answer.status == 200
                && ["data-send", "data-menu", "hx-post"].iter().all(|mark| !answer.text.contains(mark)),
            "{page}"
        );
    }
    let browser = browser.with("x-csrf-token", &token);
    for path in ["/do", "/typed", "/form/add_note"] {
        assert_eq!(browser.form(&format!("{CONSOLE}{path}"), &TAKE_DUTY).await.status, 403, "{path}");
    }
    for path in [&format!("{CONSOLE}/menu?train=1"), &format!("{CONSOLE}/training"), "/accounts"] {
        assert_eq!(browser.get(path).await.status, 403, "{path}");
    }
}

#[tokio::test]
async fn the_server_itself_asks_for_the_word_that_confirms_a_risky_command() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou").await;
    let token = desk.command("withdraw_consent train=1").await.json["confirm"].as_str().unwrap().to_owned();
    for (typed, status) in [("", 428), ("qwer", 428), ("asdf", 204)] {
        let fields =
            [("commands", r#"[{"type":"withdraw_consent","train":"1"}]"#), ("confirm", &token), ("typed", typed)];
        assert_eq!(desk.form(&format!("{CONSOLE}/do"), &fields).await.status, status);
    }
}

#[tokio::test]
async fn sign_ins_do_not_expire_by_the_training_clock() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    admin.advance(400 * 24 * 3600).await;
    assert_eq!(admin.state().await["now"], "2027-04-06T07:00:00Z");
    assert_eq!(Client::send(admin.request(Method::DELETE, "/api/v1/tokens")).await.status, 204);
    assert_eq!(admin.get("/api/v1/lines").await.status, 401);
}

#[tokio::test]
async fn a_language_in_the_address_lasts_for_its_page_and_gives_way_to_a_chosen_one() {
    let server = Server::training();
    let (browser, _) = server.browser("admin").await;
    let overview = browser.get("/overview?lang=en").await.text;
    assert!(overview.contains("/overview/live?lang=en") && overview.contains("/diagram?lang=en"), "{overview}");
    for (next, expected) in [("%2Foverview%3Flang%3Den", "/overview"), ("%2Fx%3Flang%3Den%26zoom%3D1", "/x?zoom=1")] {
        assert_eq!(browser.get(&format!("/language/cs?next={next}")).await.header("location"), expected);
    }
}

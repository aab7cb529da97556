use futures_util::future::join_all;
use serde_json::json;

use crate::harness::{Client, PASSWORD, Server, dirigent};

/// How many of so many guesses, sent at once, were heard and found wrong.
async fn guesses_heard(client: &Client, name: &str, count: usize) -> usize {
    let answers = join_all((0..count).map(|_| client.knock(name, "a guess"))).await;
    assert!(answers.iter().all(|answer| [401, 429].contains(&answer.status)));
    answers.iter().filter(|answer| answer.status == 401).count()
}

#[tokio::test]
async fn guessing_is_throttled_for_a_name_at_an_address_for_the_name_and_for_the_address() {
    let server = Server::training();
    server.user("supervisor").await;
    let guesser = server.anonymous_from(2);
    assert!((5..=6).contains(&guesses_heard(&guesser, "supervisor", 40).await));
    let refused = guesser.knock("supervisor", PASSWORD).await;
    assert_eq!((refused.status, &refused.json["code"]), (429, &json!("throttled")));
    assert!((1..=121).contains(&refused.header("retry-after").parse::<u32>().unwrap()));
    assert_eq!(server.anonymous().knock("supervisor", PASSWORD).await.status, 200);

    for host in 3..8 {
        guesses_heard(&server.anonymous_from(host), "supervisor", 5).await;
    }
    assert_eq!(server.anonymous_from(8).knock("supervisor", "a guess").await.status, 429);

    let names: Vec<_> = (0..60).map(|number| format!("name{number}")).collect();
    let sprayer = server.anonymous_from(9);
    let heard: usize = join_all(names.iter().map(|name| guesses_heard(&sprayer, name, 1))).await.iter().sum();
    assert!((30..40).contains(&heard), "{heard}");
    let audit = server.sign_in("admin").await.get("/api/v1/audit").await.text;
    assert!((1..10).contains(&audit.matches("sign_in_throttled").count()));
}

#[tokio::test]
async fn no_guesser_can_lock_out_the_dispatcher_on_duty_or_a_known_browser() {
    let server = Server::training();
    let desk = server.on_duty().await;
    server.user("dispatcher:relief").await;
    let relief = [("name", "relief"), ("password", PASSWORD)];
    let first_visit = server.anonymous().form("/login", &relief).await;
    let cookies = first_visit
        .headers
        .get_all("set-cookie")
        .iter()
        .map(|cookie| cookie.to_str().unwrap().split(';').next().unwrap());
    let known = cookies.into_iter().find(|cookie| cookie.starts_with("dirigent_known")).unwrap();

    // From the workstation's own address too.
    for (host, name) in (1..6).flat_map(|host| [(host, "dispatcher"), (host, "relief")]) {
        guesses_heard(&server.anonymous_from(host), name, 6).await;
    }
    desk.does("add_note text=unaffected").await;
    assert_eq!(server.anonymous().knock("dispatcher", "a guess").await.status, 429);
    assert_eq!(server.anonymous().knock("dispatcher", PASSWORD).await.status, 200);
    let refused = server.anonymous().form("/login", &relief).await;
    assert!(
        refused.status == 429 && refused.text.contains("Příliš mnoho") && !refused.header("retry-after").is_empty()
    );
    assert_eq!(server.anonymous().with("cookie", &format!("{known}A")).form("/login", &relief).await.status, 429);
    let known = server.anonymous().with("cookie", known);
    assert_eq!(known.form("/login", &relief).await.status, 303);

    // The browser's own count is no way round the limits, and a new password ends it.
    let guesses =
        join_all((0..30).map(|_| desk.post("/api/v1/password", json!({ "current": "x", "password": "x" })))).await;
    assert_eq!(guesses.iter().filter(|answer| answer.status == 422).count(), 10);
    assert!(server.tool(&["user", "password", "relief"], PASSWORD).0);
    assert_eq!(known.form("/login", &relief).await.status, 429);
}

#[tokio::test]
async fn only_a_named_proxy_is_believed_about_its_client() {
    let server = Server::start(dirigent(&["serve", "--training", "--behind-proxy", "127.0.0.2"]));
    let through = |host, forwarded: &str| server.anonymous_from(host).with("x-forwarded-for", forwarded);
    for (host, expected) in [(2, 200), (3, 429)] {
        for made_up in 0..5 {
            through(host, &format!("198.51.100.{made_up}, 192.0.2.1")).knock("admin", "a guess").await;
        }
        assert_eq!(through(host, "192.0.2.1").knock("admin", PASSWORD).await.status, 429);
        assert_eq!(through(host, "192.0.2.2").knock("admin", PASSWORD).await.status, expected);
    }
}

//! Every route, asked by every kind of caller. The routes come from the OpenAPI document and from the routers' source,
//! so a new one is walked too, and is open only if `who_may` says so.

use reqwest::Method;
use serde_json::json;

use crate::harness::{Client, Server};

const ROUTERS: [&str; 2] =
    [include_str!("../../../server/src/http/mod.rs"), include_str!("../../../server/src/http/console/mod.rs")];

/// The callers, each by a letter:
/// `-` nobody, `?` a made-up token, `x` a revoked one, `o` a dispatcher of another line, `w` one who only watches this one,
/// `s` supervisor, `i` integration, `d` dispatcher, `a` admin,
/// and an admin's tokens: `r` to read, `k` to work, `l` for this line only, `e` for another line only.
const CALLERS: &str = "-?xowsidarkle";

fn who_may(method: &str, path: &str) -> &'static str {
    let (path, is_read) = (path.trim_start_matches("/api/v1"), method == "GET");
    match path.strip_prefix("/lines/{line}") {
        Some("/training" | "/copies") => "al",
        Some("/timetables" | "/timetable" | "/revisions" | "/revisions/withdraw" | "/exercise" | "/exercises")
            if !is_read =>
        {
            "al"
        }
        Some("/field") => "i",
        Some("/commands") => "idakl",
        Some("/menu" | "/do" | "/typed" | "/form/{command}") => "dakl",
        Some(_) if is_read => "wsidarkl",
        Some(_) => "",
        None => match (method, path) {
            (_, "/healthz" | "/readyz" | "/static/{*path}" | "/login" | "/setup" | "/language/{tag}")
            | ("POST", "/tokens") => CALLERS,
            (_, "/" | "/overview" | "/overview/live" | "/lines" | "/metrics" | "/logout") | ("DELETE", "/tokens") => {
                "owsidarkle"
            }
            (_, "/tokens" | "/tokens/{id}" | "/password" | "/account") => "owsida",
            _ => "a",
        },
    }
}

async fn routes(server: &Server) -> Vec<(String, String)> {
    let document = server.anonymous().get("/api/v1/openapi.json").await.json;
    let documented = document["paths"].as_object().unwrap().iter().flat_map(|(path, operations)| {
        operations.as_object().unwrap().keys().map(|method| (method.to_uppercase(), path.clone()))
    });
    let declared = ROUTERS.iter().flat_map(|source| source.split(".route(").skip(1)).flat_map(|rest| {
        let (line, path) = (rest.lines().next().unwrap(), rest.split('"').nth(1).unwrap());
        let methods: Vec<_> = ["get", "post", "put", "patch", "delete"]
            .into_iter()
            .filter(|method| line.contains(&format!("{method}(")))
            .collect();
        assert!(!methods.is_empty(), "{path}");
        methods.into_iter().map(|method| (method.to_uppercase(), path.to_owned()))
    });
    let mut routes: Vec<_> = documented.chain(declared).collect();
    // These two end the caller's sign-in.
    routes.sort_by_key(|(method, path)| {
        (method == "DELETE" && path.ends_with("/tokens")) || (method == "POST" && path == "/logout")
    });
    routes
}

async fn caller(server: &Server, letter: char) -> Client {
    let scoped = async |fields| server.token("admin", fields).await;
    match letter {
        '-' => server.anonymous(),
        '?' => server.anonymous().with("authorization", "Bearer guess"),
        'x' => {
            let client = server.sign_in("admin").await;
            assert_eq!(client.delete("/api/v1/tokens").await.status, 204);
            client
        }
        'r' => scoped(json!({ "scope": "read" })).await,
        'k' => scoped(json!({ "scope": "work" })).await,
        'l' => scoped(json!({ "lines": ["nejdek"] })).await,
        'e' => scoped(json!({ "lines": ["strakonice"] })).await,
        'a' => server.sign_in("admin").await,
        name => server.sign_in(&name.to_string()).await,
    }
}

#[tokio::test]
async fn every_route_lets_in_just_those_whom_it_should() {
    let server = Server::training();
    for role in ["dispatcher:o", "dispatcher:w", "supervisor:s", "integration:i", "dispatcher:d"] {
        server.user(role).await;
    }
    let (admin, routes) = (server.sign_in("admin").await, routes(&server).await);
    admin.patch("/api/v1/users/o", json!({ "lines": { "strakonice": "work" } })).await;
    admin.patch("/api/v1/users/w", json!({ "lines": { "strakonice": "work", "nejdek": "watch" } })).await;
    assert!(routes.len() > 85, "{}", routes.len());
    for letter in CALLERS.chars() {
        let mut client = caller(&server, letter).await;
        for (method, template) in &routes {
            let csrf = match client.get("/logout").await.text.split("data-csrf=\"").nth(1) {
                Some(rest) => rest.split('"').next().unwrap().to_owned(),
                None => String::new(),
            };
            let path = template.replace("{line}", "nejdek").replace("{book}", "phone").replace("{name}", "s");
            let path = path.replace("{command}", "add_note").replace("{*path}", "icon.svg").replace("{tag}", "cs");
            let path: Vec<_> =
                path.split('/').map(|part| if part.starts_with('{') { "999999" } else { part }).collect();
            let request = client.request(method.parse::<Method>().unwrap(), &path.join("/"));
            let request = match template.rsplit('/').next().unwrap() {
                _ if method == "GET" => request,
                "commands" => request.json(&json!({ "type": "report_position", "train": "1", "position_m": 20000 })),
                "exercises" => request.json(&json!({ "exercise": "" })),
                "password" => request.json(&json!({ "current": "", "password": "" })),
                _ if template.starts_with("/api/") => request.json(&json!({})),
                "login" => request.form(&[("name", "s"), ("password", crate::harness::PASSWORD)]),
                _ => request.form(&[("csrf", csrf.as_str()), ("commands", "[]"), ("button", "password")]),
            };
            let answer = Client::send(request).await;
            let is_sent_to_sign_in = answer.header("location").starts_with("/login?next=");
            let outcome = if is_sent_to_sign_in { 401 } else { answer.status };
            let case = format!("{letter} {method} {template}: {outcome}");
            match letter {
                _ if who_may(method, template).contains(letter) => {
                    assert!(![401, 403, 405].contains(&outcome) && outcome < 500, "{case}")
                }
                '-' | '?' | 'x' => assert_eq!(outcome, 401, "{case}"),
                _ => assert_eq!(outcome, 403, "{case}"),
            }
            let policy = answer.header("content-security-policy");
            assert!(
                policy.starts_with("default-src '") && (!policy.contains("unsafe") || template.ends_with(".svg")),
                "{case}"
            );
            if method == "DELETE" && outcome == 204 {
                client = caller(&server, letter).await;
            }
        }
    }
}

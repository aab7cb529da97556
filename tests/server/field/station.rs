//! A signalled station over Modbus.

use serde_json::Value;

use super::{Equipment, free_address, serve, template, write_site};
use crate::{
    harness::{eventually, folder},
    shorthand,
};

const LINE: &str = "/api/v1/lines/trebivlice";

#[tokio::test]
async fn a_route_is_thrown_cleared_and_released_over_the_link_and_drops_with_it() {
    let (site, folder) = (template("trebivlice", &free_address()), folder());
    let path = write_site(folder.path(), &site);
    let mut field = Equipment::simulated(&path);
    let server = serve(&site);
    let desk = server.user("dispatcher").await;
    let state = async || desk.get(&format!("{LINE}/state")).await.json;
    let shows = async |element: &str, field: &str, value: Value| {
        eventually(async || state().await["elements"][element][field] == value).await
    };
    let does = async |text: &str| {
        let path = format!("{LINE}/commands");
        eventually(async || desk.post(&path, shorthand::json(text)).await.status == 200).await
    };
    let mut roll =
        |to_m: i32| assert_eq!(field.ask(&format!(r#"{{"type":"move_vehicle","vehicle":"a","to_m":{to_m}}}"#)), "ok");

    does("take_duty").await;
    roll(12_500);
    shows("zone.Tv.LK", "occupancy", "occupied".into()).await;
    does("set_route from=signal.Tv.Se1 to=track.Tv.3").await;
    shows("points.Tv.1", "lie", "reverse".into()).await;
    shows("signal.Tv.Se1", "aspect", "shunt".into()).await;
    roll(12_780);
    shows("signal.Tv.Se1", "aspect", "stop".into()).await;
    shows("points.Tv.1", "occupancy", "occupied".into()).await;
    roll(12_950);
    shows("points.Tv.1", "route", Value::Null).await;

    drop(field);
    shows("track.Tv.1", "occupancy", "unknown".into()).await;
    let refused =
        desk.post(&format!("{LINE}/commands"), shorthand::json("set_route from=signal.Tv.S to=track.Tv.1")).await;
    assert!(refused.text.contains("section_occupied"), "{}", refused.text);
}

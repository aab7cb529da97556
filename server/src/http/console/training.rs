//! The instructor's page.

use axum::response::Redirect;
use dirigent_rules::Name;
use dirigent_sim::{Instruction, MoveVehicle};
use dirigent_web::{Words, pages::training::TrainingPage, text::typed};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    desk::Desk,
    http::{
        Problem,
        auth::{Admin, FormCaller},
        extract::Form,
    },
};

#[derive(Deserialize)]
pub struct Pressed {
    csrf: Option<String>,
    advance_s: Option<u32>,
    speed: Option<u8>,
    /// As JSON.
    instruction: Option<String>,
    from_km: Option<String>,
    to_km: Option<String>,
}

pub async fn page(visit: Visit, Admin(caller): Admin, desk: Desk) -> Page {
    let (scene, field) = (desk.scene(), desk.simulated_field().await?);
    let words = Words { lang: visit.lang, line: &scene.line };
    let crossings =
        scene.line.crossings.iter().filter_map(|crossing| field.crossings.get_key_value(&crossing.element()));
    let crossings = crossings.map(|(element, shown)| (element.clone(), words.crossing_indication(*shown)));
    let signals = field.signals.iter().map(|(element, shown)| (element.clone(), words.signal_indication(*shown)));
    let signals = signals
        .chain(field.detection.iter().map(|(element, shown)| (element.clone(), words.detection(element, *shown))));
    html(
        &TrainingPage::new(visit.frame(Some(&caller), Some(&desk)), &scene, crossings.chain(signals).collect())
            .at_speed(visit.app.clock.speed()),
    )
}

pub async fn instruct(
    visit: Visit,
    caller: FormCaller,
    desk: Desk,
    Form(pressed): Form<Pressed>,
) -> Result<Redirect, Problem> {
    let admin = caller.with_token(&visit.app, pressed.csrf.as_deref())?.into_admin()?;
    if pressed.advance_s.is_some() || pressed.speed.is_some() {
        visit.app.adjust_clock(&admin, pressed.advance_s.unwrap_or(0), pressed.speed).await?;
    }
    let line = desk.scene().line;
    let mut instructions = Vec::new();
    if let Some(json) = pressed.instruction {
        instructions.push(serde_json::from_str(&json).map_err(|error| Problem::invalid("instruction", error))?);
    }
    if let Some((from_km, to_km)) = pressed.from_km.zip(pressed.to_km) {
        let vehicle: Name = "instructor".parse().map_err(Problem::internal)?;
        let to = |km: &str| {
            let to_m = typed::position(&line, km).map_err(|cause| Problem::invalid_as("km", cause, ""))?;
            Ok::<_, Problem>(MoveVehicle { vehicle: vehicle.clone(), to_m })
        };
        instructions.extend([Instruction::MoveVehicle(to(&from_km)?), Instruction::DriveVehicle(to(&to_km)?)]);
    }
    for instruction in instructions {
        visit.app.instruct(&admin, &desk, instruction).await?.into_taken(visit.lang, &line)?;
    }
    Ok(Redirect::to(&format!("/lines/{}/training", desk.id)))
}

//! Tests of the pure crates, on the bundled lines. They need no database.

mod exercise;
mod interlocking;
#[path = "../shorthand.rs"]
mod shorthand;
mod timetable;

mod rules {
    mod books;
    mod closures;
    mod consents;
    mod crossings;
    mod line_files;
    mod long_trains;
    mod meets;
    mod reports;
    mod shunting;
    mod tracks;
    mod turning;
}

mod simulation {
    mod careless;
    mod checker;
    mod days;
    mod field;
    mod on_the_spot;
}

mod views {
    mod console;
    mod graph;
    mod messages;
}

//! Tests of the pure crates, on the bundled lines. They need no database.

mod by_hand;
mod cases;
mod exercise;
mod interlocking;
mod judged;
mod timetable;

mod rules {
    mod alarms;
    mod books;
    mod corrections;
    mod records;
    mod indications;
    mod signals;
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
    mod days;
    mod field;
    mod on_the_spot;
}

mod views {
    mod careless;
    mod console;
    mod graph;
    mod messages;
}

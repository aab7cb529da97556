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
    mod closures;
    mod consents;
    mod corrections;
    mod crossings;
    mod indications;
    mod kilometrage;
    mod line_file_errors;
    mod line_files;
    mod long_trains;
    mod meets;
    mod records;
    mod reports;
    mod revisions;
    mod shunting;
    mod signals;
    mod tracks;
    mod turning;
}

mod simulation {
    mod days;
    mod exercises;
    mod field;
    mod on_the_spot;
}

mod views {
    mod careless;
    mod console;
    mod graph;
    mod messages;
    mod typing;
    mod updates;
}

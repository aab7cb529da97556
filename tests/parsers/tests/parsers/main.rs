//! `seeded` tries many inputs. The other modules each pin down cases that a parser must not get wrong.

mod limits;
mod line_files;
mod seeded;
mod timetables;
mod typed;

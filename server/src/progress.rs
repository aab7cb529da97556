//! Shows how far a long job has got, on standard error. A short job shows nothing.

use std::{
    io::{self, IsTerminal, Read, Seek, SeekFrom, Write, stderr},
    time::{Duration, Instant},
};

const ON_A_TERMINAL: Duration = Duration::from_millis(500);
const IN_A_LOG: Duration = Duration::from_secs(5);

pub struct Progress {
    job: &'static str,
    done: u64,
    total: u64,
    shown_at: Instant,
    is_terminal: bool,
}

impl Progress {
    pub fn new(job: &'static str, total: u64) -> Self {
        Self { job, done: 0, total, shown_at: Instant::now(), is_terminal: stderr().is_terminal() }
    }

    /// Counts the bytes that are read from `file`.
    pub fn watch<F>(&mut self, file: F) -> Watched<'_, F> {
        Watched { file, progress: self }
    }

    pub fn advance(&mut self, by: u64) {
        self.done = self.done.saturating_add(by);
        if self.shown_at.elapsed() >= if self.is_terminal { ON_A_TERMINAL } else { IN_A_LOG } {
            _ = stderr().write_all(self.line().as_bytes());
            self.shown_at = Instant::now();
        }
    }

    fn line(&self) -> String {
        let percent = (self.done.saturating_mul(100) / self.total.max(1)).min(100);
        format!("{}: {percent} %{}", self.job, if self.is_terminal { '\r' } else { '\n' })
    }
}

pub struct Watched<'a, F> {
    file: F,
    progress: &'a mut Progress,
}

impl<F: Read> Read for Watched<'_, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|count| self.progress.advance(*count as u64))
    }
}

impl<F: Seek> Seek for Watched<'_, F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_terminal {
            _ = write!(stderr(), "\x1b[K");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_what_is_read_and_never_passes_the_whole() {
        let mut progress = Progress::new("Reading", 8);
        progress.is_terminal = false;
        progress.watch(&b"abcdefgh"[..]).read_exact(&mut [0; 2]).unwrap();
        assert_eq!(progress.line(), "Reading: 25 %\n");
        progress.advance(u64::MAX);
        assert_eq!(progress.line(), "Reading: 100 %\n");
    }
}

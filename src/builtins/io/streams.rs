//! The buffers between a program and its host, which empties the one and fills the other.

#[derive(Clone, Default)]
pub struct Output {
    /// What was written, and the host has not taken yet.
    pub pending: String,
}

impl Output {
    pub fn write(&mut self, text: &str) {
        self.pending.push_str(text);
    }

    /// All the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.pending.len()
    }
}

#[derive(Clone, Default)]
pub struct Input {
    unread: String,
    is_at_end: bool,
}

impl Input {
    /// Adds a line, which has no line end, or says with `None` that there are no more.
    pub fn supply(&mut self, line: Option<&str>) {
        self.is_at_end = line.is_none();
        self.unread.extend(line.into_iter().flat_map(|line| [line, "\n"]));
    }
}

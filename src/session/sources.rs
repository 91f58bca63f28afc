//! The knowledge base by its sources: each file, what was told, and what was asserted.

use std::path::PathBuf;

use super::Session;
use super::statement::Medium;
use super::superseded::Superseded;
use crate::kb::{ClauseNumber, Declaration, Origin};
use crate::outcome::{Done, Host, Outcome, counted};
use crate::syntax::Source;

/// How much of the knowledge base has one origin.
pub struct Share {
    pub origin: Origin,
    pub clauses: usize,
    pub declarations: usize,
}

impl Session {
    /// In the order of their first clauses.
    pub fn sources(&self) -> Vec<Share> {
        let clauses = self.kb.clauses().map(|id| (self.kb.origin(id), 1, 0));
        let written = self.kb.declarations().filter(|(_, made)| !matches!(made, Declaration::LeftOut(_)));
        let declarations = written.map(|(id, _)| (self.kb.declaration_origin(id), 0, 1));
        let mut shares: Vec<Share> = Vec::new();
        for (origin, clauses, declarations) in clauses.chain(declarations) {
            match shares.iter_mut().rfind(|share| share.origin == origin) {
                Some(share) => {
                    share.clauses += clauses;
                    share.declarations += declarations;
                }
                None => shares.push(Share { origin, clauses, declarations }),
            }
        }
        shares
    }

    /// Takes out what was told or what was asserted, as a step that can be undone.
    pub fn take_out(&mut self, host: &mut dyn Host, origin: Origin) -> Done {
        let verb = if origin == Origin::ASSERTED { "asserted" } else { "told" };
        let clauses = counted(self.remove_source(origin), "clause");
        self.commit(host, || format!("taking out what was {verb}"))?;
        host.show(&Outcome::message(format!("took out what was {verb}, {clauses} (:undo takes this back)")));
        self.drop_stale_results(host);
        self.record_knowledge_base(host)
    }

    /// Takes out the files at `unloaded` and runs `commands`, which load others. The user has typed none of this, so
    /// `:undo` passes over it.
    pub fn replace_files(&mut self, host: &mut dyn Host, unloaded: &[PathBuf], commands: &[String]) -> Done {
        self.kb.commit(String::new);
        let lifted = self.kb.lift(&self.terms);
        let kept = self.guarding(|session| {
            session.floors.push(0);
            let origins: Vec<Origin> =
                unloaded.iter().filter_map(|path| session.files.origin_of(path)).collect();
            for &origin in &origins {
                session.remove_source(origin);
                session.files.stop_reloading(origin);
            }
            for origin in origins.into_iter().chain([Origin::TYPED, Origin::ASSERTED]) {
                session.note_reloaded(origin);
            }
            session.kb.number_from(ClauseNumber(1));
            // Nothing says which file has set a global variable, so they go with the last file.
            if !unloaded.is_empty() && session.kb.is_empty() {
                session.cache.runtime.globals = Default::default();
            }
            session.drop_stale_results(host);
            for command in commands {
                session.run_text(host, Source::new("<prompt>", command), Medium::File);
            }
            session.floors.pop();
            session.link(host);
            let superseded =
                session.superseded_by(session.files.loads.iter().flatten().map(|load| load.file));
            let terms = &session.terms;
            let dropped = session.kb.put_back(terms, lifted, |kb, id| !superseded.covers(kb, terms, id));
            Superseded::report(host, dropped);
            session.keep(host)
        });
        self.drop_stale_results(host);
        kept.and(self.record_knowledge_base(host))
    }
}

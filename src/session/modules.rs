//! Loading a file that is a module: its header, its own operators, and what is imported from it.

use std::hash::BuildHasher;
use std::path::Path;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::directives::library_named;
use super::{Session, disk};
use crate::kb::{Declaration, DeclarationId, Interface, Module, Origin, Qualified};
use crate::logic::{Functor, NotationChange, Symbol, Term, View, symbol};
use crate::modules::{self, ImportList, Item, Names, Scope, is_library_module, library_group};
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::syntax::{Printer, lexer};

#[derive(Default)]
pub struct ModuleFiles {
    /// Where the statement that is running stands.
    pub scope: Scope,
    /// The declaration with which the innermost open module began. Later changes of notation are its own.
    header: Option<DeclarationId>,
    /// The names that were made operators as `user:Name`.
    global_operators: Vec<Symbol>,
    /// What the next load is to import, if a goal asked for it.
    wanted: Option<Importer>,
    loaded: FxHashMap<Origin, LoadedFile>,
}

#[derive(Clone, Default)]
pub struct Importer {
    module: Module,
    list: ImportList,
    reexports: bool,
}

/// What says whether a file need not be loaded again.
struct LoadedFile {
    text_hash: u64,
    header: Option<(Module, DeclarationId)>,
    loads: Vec<Origin>,
}

/// Whether a text begins as a module does. That must be known before it is read, with the right operators.
fn has_header(text: &str) -> bool {
    let words: Vec<&str> = lexer::tokens(text).take(12).map(|token| token.source(text)).collect();
    words.windows(3).any(|words| words == [":-", "module", "("])
}

impl Session {
    /// Does what the library's `load_file/1` asks of modules. That is a declaration, or `load(How, Module:File, Imports)`.
    pub(super) fn serve_module_request(&mut self, host: &mut dyn Host, request: Term) -> Done {
        let &[how, file, list] = self.terms.arguments(request) else {
            let declarations = modules::declarations(&mut self.terms, request).ok_or_else(|| {
                Problem::new(format!("{} cannot be declared", Printer::new(&self.terms).term(request)))
                    .hint("write export(name/1), import(module:name/1) or meta_predicate(name(0, ?))")
            })?;
            self.make_declarations(declarations, self.files.origin_of_asserted());
            return Ok(());
        };
        let (module, file) = modules::unqualified(&self.terms, Module::USER, file, |_| true);
        let list = ImportList::read(&self.terms, list).map_err(|item| self.not_an_item(item, "imported"))?;
        let how = how.as_name().map_or("", |how| self.terms.text(how));
        let (is_once, importer) = (how != "always", Importer { module, list, reexports: how == "reexport" });
        if let Some(library) = library_named(&mut self.terms, file) {
            self.import_library(host, library, &importer);
            return Ok(());
        }
        let (origin, header) = self.header_of(&self.consulted_path(file)).unzip();
        let is_open = self.files.open.iter().any(|open| Some(open.origin) == origin);
        let unchanged =
            origin.filter(|_| is_once && !is_open).and_then(|origin| self.unchanged_files(origin));
        let (Some(origin), Some(source), true) = (origin, header, is_open || unchanged.is_some()) else {
            self.files.modules.wanted = Some(importer);
            let done = self.consult(host, file);
            self.files.modules.wanted = None;
            return done;
        };
        self.note_dependency(origin);
        unchanged.into_iter().flatten().for_each(|file| self.files.note_loaded(file));
        self.import(host, source, &importer, self.files.origin_or(origin));
        Ok(())
    }

    /// The file that such a request names.
    pub(super) fn requested_file(&self, request: Term) -> Term {
        let &[_, file, _] = self.terms.arguments(request) else { return request };
        modules::unqualified(&self.terms, Module::USER, file, |_| true).1
    }

    /// Whether its module says that it has this predicate.
    pub(super) fn is_exported(&self, flat: Functor) -> bool {
        let Qualified { module, functor } = self.kb.modules().owner(&self.terms, flat);
        self.kb.exports(module).contains(&functor)
    }

    fn not_an_item(&self, item: Term, verb: &str) -> Problem {
        Problem::new(format!("{} cannot be {verb}", Printer::new(&self.terms).term(item)))
            .hint("write name/arity, name//arity or op(Priority, Type, Name)")
    }

    /// The module that the file at `path` has declared, if that declaration is still in force.
    fn header_of(&self, path: &Path) -> Option<(Origin, Module)> {
        let origin = self.files.origin_of(path)?;
        let (module, header) = self.files.modules.loaded.get(&origin)?.header?;
        self.kb.is_declared(header).then_some((origin, module))
    }

    /// A file and all that it loads, if none has been edited or taken out since.
    fn unchanged_files(&self, origin: Origin) -> Option<Vec<Origin>> {
        let (mut files, mut next) = (vec![origin], 0);
        while let Some(&file) = files.get(next) {
            let loaded = self.files.modules.loaded.get(&file)?;
            let text = self
                .files
                .disk
                .read_text(&self.files.known(file)?.path, self.settings.limits.memory)
                .ok()?
                .text;
            let is_in_force = loaded.header.is_none_or(|(_, header)| self.kb.is_declared(header));
            (is_in_force && FxBuildHasher.hash_one(text.as_str()) == loaded.text_hash).then_some(())?;
            let others: Vec<Origin> =
                loaded.loads.iter().copied().filter(|own| !files.contains(own)).collect();
            files.extend(others);
            next += 1;
        }
        Some(files)
    }

    fn note_dependency(&mut self, file: Origin) {
        let outer = self.files.origin();
        if let Some(outer) =
            self.files.modules.loaded.get_mut(&outer).filter(|own| !own.loads.contains(&file))
        {
            outer.loads.push(file);
        }
    }

    /// Runs the `load` of a file, whose statements stand in the module that asked for it until it declares its own.
    pub(super) fn in_own_scope(
        &mut self,
        origin: Origin,
        text: &str,
        load: impl FnOnce(&mut Session, &Importer) -> Done,
    ) -> Done {
        self.note_dependency(origin);
        let hidden = if has_header(text) { self.take_local_notation() } else { Vec::new() };
        let files = &mut self.files.modules;
        let importer =
            files.wanted.take().unwrap_or(Importer { module: files.scope.module, ..Importer::default() });
        let loaded = LoadedFile { text_hash: FxBuildHasher.hash_one(text), header: None, loads: Vec::new() };
        files.loaded.insert(origin, loaded);
        let outer = (std::mem::replace(&mut files.scope, Scope::of(importer.module)), files.header.take());
        let done = load(self, &importer);
        (self.files.modules.scope, self.files.modules.header) = outer;
        if !hidden.is_empty() {
            hidden
                .into_iter()
                .for_each(|(declaration, origin)| self.kb.declare(&self.terms, declaration, origin));
            self.restore_notation();
        }
        done
    }

    /// Takes the open module's own operators and flags out of force, and gives them.
    fn take_local_notation(&mut self) -> Vec<(Declaration, Origin)> {
        let Some(header) = self.files.modules.header else { return Vec::new() };
        let is_local = |&id: &DeclarationId| match *self.kb.declaration(id) {
            Declaration::Notation(NotationChange::Operator { name, .. }) => {
                id > header && !self.files.modules.global_operators.contains(&name)
            }
            Declaration::Notation(NotationChange::DoubleQuotes(_)) => id > header,
            _ => false,
        };
        let ids: Vec<DeclarationId> =
            self.kb.declarations_about(Term::name(symbol::NECK)).filter(is_local).collect();
        let taken =
            ids.iter().map(|&id| (self.kb.declaration(id).clone(), self.kb.declaration_origin(id))).collect();
        self.kb.undeclare(&self.terms, ids);
        self.restore_notation();
        taken
    }

    /// Does what a directive of a file means for its module, before it runs as a goal. Gives what to warn of.
    pub(super) fn enter_scope(&mut self, goals: &[Term], origin: Origin) -> Result<Vec<Problem>, Problem> {
        if !origin.is_a_file() {
            return Ok(Vec::new());
        }
        self.files.modules.scope.pass(&self.terms, goals);
        self.terms.walk(goals, |part| {
            if let View::Compound(name, &[_, _, names]) = self.terms.view(part)
                && self.terms.text(name) == "op"
                && let Some((module, name)) = self.terms.as_pair(names, symbol::COLON)
                && module.as_name().is_some_and(|own| Module::named(&self.terms, own) == Module::USER)
            {
                self.files.modules.global_operators.extend(name.as_name());
            }
            true
        });
        let header = goals.iter().find_map(|&goal| modules::header(&self.terms, goal));
        let Some((module, exports)) = header.filter(|header| header.0 != Module::USER) else {
            return Ok(Vec::new());
        };
        self.refuse_second_file(module, origin)?;
        self.declare_of(module, Interface::Exists, origin);
        let mut warnings = Vec::new();
        for item in modules::items(&self.terms, exports) {
            match Item::read(&self.terms, item).and_then(|item| item.exported(&self.terms)) {
                Some(exports) => {
                    exports.into_iter().for_each(|export| self.declare_of(module, export, origin))
                }
                None => warnings.push(self.not_an_item(item, "exported")),
            }
        }
        let own = self
            .kb
            .interfaces()
            .filter(|&(id, own, _)| own == module && self.kb.declaration_origin(id) == origin);
        let header = own.map(|(id, ..)| id).last();
        self.files.modules.header = self.files.modules.header.or(header);
        if let Some(loaded) = self.files.modules.loaded.get_mut(&origin) {
            loaded.header = header.map(|header| (module, header));
        }
        Ok(warnings)
    }

    fn refuse_second_file(&self, module: Module, origin: Origin) -> Done {
        let exports =
            self.kb.interfaces().filter(|&(_, own, it)| own == module && matches!(it, Interface::Export(_)));
        let others = exports.map(|(id, ..)| self.kb.declaration_origin(id)).filter(|&other| other != origin);
        let Some(other) = others.filter_map(|other| self.files.known(other)).find(|file| !file.was_saved)
        else {
            return Ok(());
        };
        let (name, file) = (module.text(&self.terms), disk::short(&other.path));
        Err(Problem::new(format!("the module {name} has been loaded from {file}, so this file was not"))
            .hint(format!("give one of them another name, or type :unload {file}")))
    }

    pub(super) fn declare_of(&mut self, module: Module, interface: Interface, origin: Origin) {
        self.kb.declare_once(&self.terms, Declaration::Module(module, interface), origin);
    }

    /// The statements of a file have run. If it is a module, `importer` gets its exports.
    pub(super) fn close_module(&mut self, host: &mut dyn Host, origin: Origin, importer: &Importer) {
        self.take_local_notation();
        self.files.modules.header = None;
        let Some((module, _)) = self.files.modules.loaded.get(&origin).and_then(|file| file.header) else {
            return;
        };
        self.import(host, module, importer, self.files.origin_or(origin));
        // Loading it again has taken back what the user had imported by loading it.
        if self.files.origin().is_a_file() && self.files.known(origin).is_some_and(|file| file.direct) {
            self.import(host, module, &Importer::default(), origin);
        }
        self.link(host);
        for functor in self.kb.exports(module) {
            let predicate = module.predicate(functor);
            if Names::of(&self.kb).local(&self.terms, predicate).is_none()
                && !self.kb.modules().asserted.contains(&predicate)
            {
                let name = self.wording().qualified(predicate);
                host.show(&Outcome::Warning(Problem::new(format!("{name} is exported, but has no clauses"))));
            }
        }
    }

    /// Each import that is declared, by its local name.
    fn declared_imports(&self) -> FxHashMap<Qualified, Qualified> {
        let mut imports = FxHashMap::default();
        for (_, module, interface) in self.kb.interfaces() {
            if let Interface::Import { name, source } = interface {
                imports.entry(module.predicate(Functor { name, ..source.functor })).or_insert(source);
            }
        }
        imports
    }

    fn import(&mut self, host: &mut dyn Host, from: Module, importer: &Importer, origin: Origin) {
        let (into, exports, imports) = (importer.module, self.kb.exports(from), self.declared_imports());
        let end =
            |first| std::iter::successors(Some(first), |step| imports.get(step).copied()).take(64).last();
        let exists = |session: &Session, module| session.kb.interfaces().any(|own| own.1 == module);
        for (functor, name) in importer.list.predicates(&exports).into_iter().filter(|_| from != into) {
            let (source, local) = (from.predicate(functor), into.predicate(Functor { name, ..functor }));
            let (wording, target) = (self.wording(), into.text(&self.terms));
            if let Some(&earlier) = imports.get(&local)
                && end(earlier) != end(source)
                && exists(self, earlier.module)
            {
                let [source, earlier] = [source, earlier].map(|own| wording.qualified(own));
                let message =
                    format!("{source} was not imported into {target}, which has imported {earlier}");
                let hint = "call it with its module before it, or import it under another name with `as`";
                host.show(&Outcome::Warning(Problem::new(message).hint(hint)));
                continue;
            } else if !exports.contains(&functor) && exists(self, from) {
                let message =
                    format!("{} is not exported, but was imported into {target}", wording.qualified(source));
                host.show(&Outcome::Warning(Problem::new(message)));
            }
            if end(source) != Some(local) {
                self.declare_of(into, Interface::Import { name, source }, origin);
            }
            if importer.reexports {
                self.declare_of(into, Interface::Export(local.functor), origin);
            }
        }
        let operators = self.kb.interfaces().filter_map(|(_, own, interface)| match interface {
            Interface::ExportOperator(operator) if own == from && from != into => Some(operator),
            _ => None,
        });
        for operator in
            operators.filter(|&own| importer.list.has_operator(&self.terms, own)).collect::<Vec<_>>()
        {
            self.make_declarations(vec![Declaration::Notation(operator)], origin);
            if importer.reexports {
                self.declare_of(into, Interface::ExportOperator(operator), origin);
            }
        }
    }

    /// The library is always there, so this matters only for a new name, or where `user` has taken a library's name.
    fn import_library(&mut self, host: &mut dyn Host, library: Symbol, importer: &Importer) {
        let (origin, name) = (self.files.origin_of_asserted(), self.terms.text(library).replace('/', "_"));
        if importer.module != Module::USER
            && matches!(importer.list, ImportList::Except(_))
            && library_group(self.terms.text(library)).is_some()
        {
            self.declare_of(importer.module, Interface::Library(library), origin);
        }
        let [own, system] = [name.as_str(), "system"].map(|name| self.terms.symbol(name));
        let [own, system] = [own, system].map(|name| Module::named(&self.terms, name));
        let matters = |&(functor, name): &(Functor, Symbol)| {
            self.terms.importable_entry(functor).is_some()
                && (importer.module != Module::USER || name != functor.name)
        };
        let items = importer.list.predicates(&[]).into_iter().filter(matters);
        let list = ImportList::Only(items.map(|(functor, name)| Item::Predicate(functor, name)).collect());
        let from = if is_library_module(&self.terms, own) { own } else { system };
        self.import(host, from, &Importer { list, ..importer.clone() }, origin);
    }
}

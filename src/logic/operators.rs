//! The operators in force, and the other settings by which a program changes how text is read.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use self::{Provenance::*, Specifier::*};
use super::{Symbol, Term, Terms, View, symbol};

/// Where an operator stands. A name can be an operator once in each place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// `f` is the operator, `x` an operand of lower priority, and `y` one of lower or equal priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

impl Specifier {
    pub fn named(name: &str) -> Option<Specifier> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

/// Why a name is an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// Prolog has it, and so does the textbook's notation.
    Standard,
    /// Only the textbook's notation has it, so `write/1` does not use it.
    Textbook,
    /// Only Prolog has it. It is read as an operator only where it cannot be a plain name, as in `on(cup, table)`.
    Prolog,
    /// `op/3` made it one.
    Declared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
    pub provenance: Provenance,
}

impl Operator {
    /// The highest priority that its left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

#[rustfmt::skip]
const DEFAULTS: &[(u16, Specifier, Provenance, &str)] = &[
    (1200, Xfx, Standard, ":- -->"),
    (1200, Fx, Standard, ":- ?-"),
    (1200, Xfx, Prolog, "=>"),
    (1150, Xfx, Textbook, "<-"),
    (1150, Fx, Prolog, "dynamic discontiguous initialization meta_predicate module_transparent multifile public table \
        thread_initialization thread_local volatile"),
    (1120, Xfx, Textbook, "<="),
    (1105, Xfy, Prolog, "|"),
    (1100, Xfy, Standard, ";"),
    (1050, Xfy, Standard, "-> *->"),
    (1000, Xfy, Standard, ","),
    (950, Xfy, Textbook, "&"),
    (900, Fy, Standard, "\\+"),
    (900, Fy, Textbook, "~ not"),
    (800, Xfy, Textbook, ":"),
    (800, Xfx, Prolog, ":="),
    (700, Xfx, Standard, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (700, Xfx, Prolog, "as >:< :<"),
    (600, Xfy, Prolog, ":"),
    (500, Yfx, Standard, "+ - /\\ \\/"),
    (500, Yfx, Textbook, "xor"),
    (400, Yfx, Standard, "* / // mod rem div << >>"),
    (400, Yfx, Prolog, "rdiv xor"),
    (200, Xfx, Standard, "**"),
    (200, Xfy, Standard, "^"),
    (200, Fy, Standard, "- + \\"),
    (1, Fx, Prolog, "$"),
];

/// Those of `library(clpfd)`, with SICStus Prolog's spellings too.
#[rustfmt::skip]
const OF_CONSTRAINTS: &[(u16, Specifier, &str)] = &[
    (760, Yfx, "#<==> #<=>"), (750, Xfy, "#==> #=>"), (750, Yfx, "#<== #<="), (740, Yfx, "#\\/"), (730, Yfx, "#\\"),
    (720, Yfx, "#/\\"), (710, Fy, "#\\"), (700, Xfx, "#= #\\= #< #> #=< #>= in ins in_set"), (450, Xfx, ".."),
];

/// What one name is as an operator, by [`Fixity`].
pub type Roles = [Option<Operator>; 3];

/// For each name, its roles in the textbook's notation and in Prolog's.
static DEFAULT_ROLES: LazyLock<FxHashMap<&str, [Roles; 2]>> = LazyLock::new(|| {
    let mut table: FxHashMap<&str, [Roles; 2]> = FxHashMap::default();
    for &(priority, specifier, provenance, names) in DEFAULTS {
        for name in names.split(' ') {
            for (roles, foreign) in table.entry(name).or_default().iter_mut().zip([Prolog, Textbook]) {
                if provenance != foreign {
                    roles[specifier.fixity() as usize] = Some(Operator { priority, specifier, provenance });
                }
            }
        }
    }
    table
});

/// Which default operators count. Declared ones always do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defaults {
    Textbook,
    Prolog,
    /// Both. They differ on `:` and `xor`, where the textbook's notation wins.
    TextbookFirst,
    PrologFirst,
}

/// What text in double quotes stands for: Prolog's flag `double_quotes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    #[default]
    String,
    Codes,
    Chars,
    Atom,
}

impl DoubleQuotes {
    pub fn named(name: &str) -> Option<DoubleQuotes> {
        [Self::String, Self::Codes, Self::Chars, Self::Atom].into_iter().find(|value| value.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["string", "codes", "chars", "atom"][self as usize]
    }
}

/// Why `op/3` refuses, in the terms of ISO's errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OperatorError {
    #[error("an argument of op has no value")]
    Instantiation,
    /// The type that was expected, and what was found.
    #[error("op takes a priority, a type such as xfx, and a name or a list of names")]
    Type(&'static str, Term),
    #[error("the priority of an operator is from 0 to 1200")]
    Priority,
    #[error("the type of an operator is one of xfx, xfy, yfx, fx, fy, xf and yf")]
    Specifier,
    #[error("the comma cannot be changed")]
    Comma,
    #[error("`|` can only be an infix operator, of a priority above 1000")]
    Bar,
}

/// One change to how text is read, as a knowledge base keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotationChange {
    Operator {
        priority: u16,
        specifier: Specifier,
        name: Symbol,
    },
    DoubleQuotes(DoubleQuotes),
    /// The operators of `library(clpfd)`.
    Constraints,
    /// `not` or `~` is a predicate of the program's own.
    OwnNegation(Symbol),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operators {
    /// A priority of 0 takes a default operator away.
    declared: BTreeMap<Box<str>, Roles>,
    pub double_quotes: DoubleQuotes,
    /// The negations that a program defines for itself, each with the private symbol that it is read as.
    own_negations: Vec<(Symbol, Symbol)>,
}

impl Operators {
    /// The table before any declaration.
    pub const DEFAULT: &Operators = &Operators {
        declared: BTreeMap::new(),
        double_quotes: DoubleQuotes::String,
        own_negations: Vec::new(),
    };

    pub fn roles(&self, name: &str, defaults: Defaults) -> Roles {
        let mut roles = DEFAULT_ROLES.get(name).map_or([None; 3], |&[textbook, prolog]| match defaults {
            Defaults::Textbook => textbook,
            Defaults::Prolog => prolog,
            Defaults::TextbookFirst => [0, 1, 2].map(|at| textbook[at].or(prolog[at])),
            Defaults::PrologFirst => [0, 1, 2].map(|at| match (prolog[at], textbook[at]) {
                (Some(operator), Some(_)) => Some(Operator { provenance: Standard, ..operator }),
                (first, second) => first.or(second),
            }),
        });
        for operator in self.declared.get(name).into_iter().flatten().flatten() {
            roles[operator.specifier.fixity() as usize] = Some(*operator).filter(|_| operator.priority > 0);
        }
        roles
    }

    pub fn get(&self, name: &str, fixity: Fixity, defaults: Defaults) -> Option<Operator> {
        self.roles(name, defaults)[fixity as usize]
    }

    pub fn is_operator(&self, name: &str, defaults: Defaults) -> bool {
        self.roles(name, defaults) != [None; 3]
    }

    /// Whether `op/3` has been applied to this name.
    pub fn is_declared(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    /// Makes `name` an operator, or with priority 0 makes it none.
    pub fn define(&mut self, priority: i64, specifier: Specifier, name: &str) -> Result<(), OperatorError> {
        let priority = u16::try_from(priority).ok().filter(|&p| p <= 1200).ok_or(OperatorError::Priority)?;
        let fixity = specifier.fixity();
        match name {
            "," => return Err(OperatorError::Comma),
            "|" if fixity != Fixity::Infix || (1..=1000).contains(&priority) => {
                return Err(OperatorError::Bar);
            }
            _ => {}
        }
        self.declared.entry(name.into()).or_default()[fixity as usize] =
            Some(Operator { priority, specifier, provenance: Declared });
        Ok(())
    }

    /// Adds the operators of `library(clpfd)`, but for those that the program has declared itself.
    pub fn add_constraints(&mut self) {
        for &(priority, specifier, names) in OF_CONSTRAINTS {
            for name in names.split(' ') {
                let role = &mut self.declared.entry(name.into()).or_default()[specifier.fixity() as usize];
                role.get_or_insert(Operator { priority, specifier, provenance: Declared });
            }
        }
    }

    /// Whether `library(clpfd)` makes this name an operator.
    pub fn is_of_constraints(name: &str) -> bool {
        OF_CONSTRAINTS.iter().any(|own| own.2.split(' ').any(|own| own == name))
    }

    /// What [`define`](Self::define) must be given to make this table from the default one.
    pub fn declarations(&self) -> impl Iterator<Item = (&str, Operator)> {
        self.declared
            .iter()
            .flat_map(|(name, roles)| roles.iter().flatten().map(|&operator| (&**name, operator)))
    }

    /// Every operator that reading knows, from the loosest to the tightest.
    pub fn all(&self) -> Vec<(&str, Operator)> {
        let defaults = DEFAULT_ROLES.keys().copied().filter(|name| !self.is_declared(name));
        let with_roles = |name| {
            self.roles(name, Defaults::TextbookFirst).into_iter().flatten().map(move |role| (name, role))
        };
        let mut all: Vec<_> =
            defaults.chain(self.declared.keys().map(|name| &**name)).flat_map(with_roles).collect();
        all.sort_by_key(|&(name, operator)| (1200 - operator.priority, name));
        all
    }

    /// The symbol that reading gives for `name`: another one only if that is a negation of the program's own.
    #[inline]
    pub fn read_as(&self, name: Symbol) -> Symbol {
        self.own_negations.iter().find(|own| own.0 == name).map_or(name, |own| own.1)
    }

    /// Each name that has been given to [`Terms::give_up_negation`].
    pub fn own_negations(&self) -> impl Iterator<Item = Symbol> {
        self.own_negations.iter().map(|own| own.0)
    }
}

impl Terms {
    /// Makes the notation the default one, with these changes in turn. Gives the one that was in force.
    pub fn set_notation(&mut self, changes: impl Iterator<Item = NotationChange>) -> Operators {
        let before = std::mem::take(&mut self.operators);
        changes.for_each(|change| self.change_notation(change));
        before
    }

    pub fn change_notation(&mut self, change: NotationChange) {
        match change {
            NotationChange::Operator { priority, specifier, name } => {
                let name = self.text(name).into();
                self.operators.declared.entry(name).or_default()[specifier.fixity() as usize] =
                    Some(Operator { priority, specifier, provenance: Declared });
            }
            NotationChange::DoubleQuotes(value) => self.operators.double_quotes = value,
            NotationChange::Constraints => self.operators.add_constraints(),
            NotationChange::OwnNegation(name) => self.give_up_negation(name),
        }
    }

    /// The changes that lead from the notation in force to `later`.
    pub fn changes_towards(&mut self, later: &Operators) -> Vec<NotationChange> {
        let mut changes = Vec::new();
        for (name, operator @ Operator { priority, specifier, .. }) in later.declarations() {
            if !self.operators.declared.get(name).is_some_and(|roles| roles.contains(&Some(operator))) {
                changes.push(NotationChange::Operator { priority, specifier, name: self.symbol(name) });
            }
        }
        if later.double_quotes != self.operators.double_quotes {
            changes.push(NotationChange::DoubleQuotes(later.double_quotes));
        }
        let negations = later.own_negations().filter(|&name| self.operators.read_as(name) == name);
        changes.extend(negations.map(NotationChange::OwnNegation));
        changes
    }

    /// From now on `name`, which is `not` or `~`, is read as an ordinary name that can have clauses. `\+` still negates.
    pub fn give_up_negation(&mut self, name: Symbol) {
        if matches!(name, symbol::NOT | symbol::NOT_WORD) && self.operators.read_as(name) == name {
            let private = self.private_symbol(if name == symbol::NOT { "~" } else { "not" });
            self.operators.own_negations.push((name, private));
        }
    }

    /// Does what `op(priority, specifier, names)` does, or nothing.
    pub fn declare_operators(
        &mut self,
        priority: Term,
        specifier: Term,
        names: Term,
    ) -> Result<(), OperatorError> {
        let wrong = |kind, term: Term| {
            if term.is_variable() { OperatorError::Instantiation } else { OperatorError::Type(kind, term) }
        };
        let text = |term: Term| term.as_name().map(|name| self.text(name)).ok_or(wrong("atom", term));
        let specifier = Specifier::named(text(specifier)?).ok_or(OperatorError::Specifier)?;
        let priority = match self.as_number(priority) {
            Some(number) if number.to_integer().is_some() => number.to_small().unwrap_or(-1),
            _ => return Err(wrong("integer", priority)),
        };
        let (mut changed, mut rest) = (self.operators.clone(), names);
        loop {
            match self.view(rest) {
                View::Name(symbol::NIL) => break,
                View::Name(name) if rest == names => {
                    changed.define(priority, specifier, self.text(name))?;
                    break;
                }
                View::Compound(symbol::CONS, &[name, tail]) => {
                    changed.define(priority, specifier, text(name)?)?;
                    rest = tail;
                }
                // Which module it is for is up to whoever loads the file.
                View::Compound(colon, &[_, name]) if self.text(colon) == ":" && name.as_name().is_some() => {
                    changed.define(priority, specifier, text(name)?)?;
                    break;
                }
                _ => return Err(wrong("list", rest)),
            }
        }
        self.operators = changed;
        Ok(())
    }
}

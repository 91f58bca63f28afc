//! Random constraints over the variables A to D. Each comes with its meaning, as a plain test of values.

use std::rc::Rc;

type Values = [i128; 4];
/// `None` where it is undefined.
type Expression = (String, Rc<dyn Fn(&Values) -> Option<i128>>);
type Constraint = (String, Rc<dyn Fn(&Values) -> bool>);

const NAMES: [&str; 4] = ["A", "B", "C", "D"];

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ 0x1234_5678)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn between(&mut self, low: i128, high: i128) -> i128 {
        low + self.below((high - low + 1) as usize) as i128
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

pub struct Problem {
    pub domains: String,
    pub constraints: String,
    pub options: String,
    values: Vec<Vec<i128>>,
    tests: Vec<Constraint>,
}

fn floor_div(a: i128, b: i128) -> Option<i128> {
    Some(a.checked_div(b)? - i128::from(a % b != 0 && (a < 0) != (b < 0)))
}

fn power(a: i128, b: i128) -> Option<i128> {
    if b >= 0 { Some(a.pow(b as u32)) } else { (a.abs() == 1).then(|| a.pow(b.unsigned_abs() as u32)) }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

/// Makes constraints on values near `centre`, which lie `stride` apart.
struct Maker<'a> {
    dice: &'a mut Dice,
    centre: i128,
    stride: i128,
}

impl Maker<'_> {
    fn is_small(&self) -> bool {
        (self.centre, self.stride) == (0, 1)
    }

    fn value(&mut self) -> i128 {
        self.centre + self.stride * self.dice.between(-3, 5)
    }

    fn operand(&mut self) -> Expression {
        let (place, value) = (self.dice.below(5), self.value());
        match NAMES.get(place) {
            Some(name) => (name.to_string(), Rc::new(move |values| Some(values[place]))),
            None => (format!("({value})"), Rc::new(move |_| Some(value))),
        }
    }

    fn expression(&mut self, depth: usize) -> Expression {
        type Function = fn(i128, i128) -> Option<i128>;
        const FUNCTIONS: &[(&str, Function)] = &[
            ("(@ + #)", |a, b| Some(a + b)),
            ("(@ - #)", |a, b| Some(a - b)),
            ("(@ + #)", |a, b| Some(a + b)),
            ("(2 * @ - #)", |a, b| Some(2 * a - b)),
            ("(@ * -3 + 2 * #)", |a, b| Some(2 * b - 3 * a)),
            ("abs(@ - #)", |a, b| Some((a - b).abs())),
            ("min(@, #)", |a, b| Some(a.min(b))),
            ("max(@, #)", |a, b| Some(a.max(b))),
            ("(@ // #)", i128::checked_div),
            ("(@ div #)", floor_div),
            ("(@ rem #)", i128::checked_rem),
            ("(@ mod #)", |a, b| Some(a - b * floor_div(a, b)?)),
            ("(@ * #)", |a, b| Some(a * b)),
            ("(@ * #)", |a, b| Some(a * b)),
            ("(@ ^ #)", power),
        ];
        if depth == 0 || self.dice.below(3) == 0 {
            return self.operand();
        }
        // The others would overflow the integers of this test.
        let fitting = FUNCTIONS.len() - if !self.is_small() { 3 } else { usize::from(depth > 1) };
        let (pattern, function) = self.dice.pick(&FUNCTIONS[..fitting]);
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        (
            pattern.replace('@', &a.0).replace('#', &b.0),
            Rc::new(move |values| function(a.1(values)?, b.1(values)?)),
        )
    }

    fn relation(&mut self) -> (&'static str, fn(&i128, &i128) -> bool) {
        let (same, other): (fn(&i128, &i128) -> bool, _) = (i128::eq, i128::ne);
        self.dice.pick(&[
            ("#=", same),
            ("#=", same),
            ("#\\=", other),
            ("#<", i128::lt),
            ("#>", i128::gt),
            ("#=<", i128::le),
            ("#>=", i128::ge),
        ])
    }

    fn formula(&mut self, depth: usize) -> Constraint {
        type Connective = fn(bool, bool) -> bool;
        const CONNECTIVES: &[(&str, Connective)] = &[
            ("#/\\", |p, q| p && q),
            ("#\\/", |p, q| p || q),
            ("#\\", |p, q| p != q),
            ("#==>", |p, q| !p || q),
            ("#<==", |p, q| p || !q),
            ("#<==>", |p, q| p == q),
            ("#/\\ #\\", |p, q| p && !q),
        ];
        if depth > 0 {
            let (deeper, (name, connective)) = (self.dice.below(depth), self.dice.pick(CONNECTIVES));
            let (p, q) = (self.formula(depth - 1), self.formula(deeper));
            return (
                format!("({} {name} {})", p.0, q.0),
                Rc::new(move |values| connective(p.1(values), q.1(values))),
            );
        } else if self.dice.below(8) == 0 {
            let (x, low) = (self.operand(), self.value());
            let high = low + 2 * self.stride;
            return (
                format!("({} in {low} .. {high})", x.0),
                Rc::new(move |values| (low..=high).contains(&x.1(values).unwrap())),
            );
        }
        let (deeper, (name, holds)) = (self.dice.below(2), self.relation());
        let (a, b) = (self.expression(1 + deeper), self.expression(1 - deeper));
        (
            format!("({} {name} {})", a.0, b.0),
            Rc::new(move |values| a.1(values).zip(b.1(values)).is_some_and(|(a, b)| holds(&a, &b))),
        )
    }

    /// A constraint on three of the variables, and sometimes on the fourth.
    fn global(&mut self) -> Constraint {
        let (first, (relation, holds)) = (self.dice.below(4), self.relation());
        let [x, y, z, w] = [0, 1, 2, 3].map(|place| NAMES[(first + place) % 4]);
        let ([p, q, r], [a, b, c]) =
            ([(); 3].map(|()| self.value()), [(); 3].map(|()| self.dice.between(1, 3)));
        let rows: Vec<[i128; 3]> = (0..60).map(|_| [(); 3].map(|()| self.value())).collect();
        let apart = |s: i128, d: i128, t: i128, e: i128| s + d <= t || t + e <= s;
        let (text, test): (String, Rc<dyn Fn(Values) -> bool>) = match self.dice.below(if self.is_small() {
            14
        } else {
            8
        }) {
            0 => (
                format!("all_different([{x}, {y}, {z}])"),
                Rc::new(|[x, y, z, _]| x != y && y != z && x != z),
            ),
            1 => (
                format!("all_distinct([{x}, {y}, {z}, {w}])"),
                Rc::new(|all| (0..4).all(|at| !all[..at].contains(&all[at]))),
            ),
            2 => (format!("{x} = {y}"), Rc::new(|[x, y, ..]| x == y)),
            3 => (
                format!("scalar_product([{a}, -{b}, {c}], [{x}, {y}, {z}], {relation}, {w})"),
                Rc::new(move |[x, y, z, w]| holds(&(a * x - b * y + c * z), &w)),
            ),
            4 => (
                format!("tuples_in([[{x}, {y}, {z}]], {})", list(rows.iter().map(list))),
                Rc::new(move |[x, y, z, _]| rows.contains(&[x, y, z])),
            ),
            5 => (
                format!("serialized([{x}, {y}, {z}], [{a}, {b}, {c}])"),
                Rc::new(move |[x, y, z, _]| apart(x, a, y, b) && apart(x, a, z, c) && apart(y, b, z, c)),
            ),
            6 => (format!("lex_chain([[{x}, {y}], [{z}, {w}]])"), Rc::new(|[x, y, z, w]| (x, y) <= (z, w))),
            7 => (
                format!("abs({x} - {y}) {relation} {a}"),
                Rc::new(move |[x, y, ..]| holds(&(x - y).abs(), &a)),
            ),
            8 => (
                format!("element({x}, [{p}, {y}, {q}, {z}, {r}], {w})"),
                Rc::new(move |[x, y, z, w]| (1..).zip([p, y, q, z, r]).any(|item| item == (x, w))),
            ),
            9 => (
                format!("global_cardinality([{x}, {y}, {z}], [0-_, 1-{w}, 2-1, 3-_, 4-_])"),
                Rc::new(|[x, y, z, w]| {
                    let count = |key| [x, y, z].iter().filter(|&&own| own == key).count() as i128;
                    (0..5).map(count).sum::<i128>() == 3 && count(1) == w && count(2) == 1
                }),
            ),
            10 => (
                format!("circuit([{x}, {y}, {z}, {w}])"),
                Rc::new(|all| {
                    let tour = std::iter::successors(Some(1), |&node| {
                        all.get(usize::try_from(node - 1).ok()?).copied()
                    });
                    tour.skip(1).take(4).position(|node| node == 1) == Some(3)
                }),
            ),
            11 => (
                format!(
                    "[{x}, {y}, {z}] ins -3..5, {w} in 1..5, cumulative([task({x}, {a}, _, {b}, _), task({y}, {w}, _, 1, _), task({z}, 2, _, {c}, _)], [limit(3)])"
                ),
                Rc::new(move |[x, y, z, w]| {
                    let tasks = [(x, a, b), (y, w, 1), (z, 2, c)];
                    let used = |time| {
                        tasks
                            .iter()
                            .filter(|own| own.0 <= time && time < own.0 + own.1)
                            .map(|own| own.2)
                            .sum::<i128>()
                    };
                    w > 0 && (-3..12).all(|time| used(time) <= 3)
                }),
            ),
            12 => (
                format!("{x} in 0..1, {x} #<==> {y} {relation} {z}"),
                Rc::new(move |[x, y, z, _]| x == i128::from(holds(&y, &z))),
            ),
            _ => (format!("{x} {relation} {y} + {a}"), Rc::new(move |[x, y, ..]| holds(&x, &(y + a)))),
        };
        (text, Rc::new(move |values| test([0, 1, 2, 3].map(|place| values[(first + place) % 4]))))
    }
}

impl Problem {
    pub fn new(dice: &mut Dice) -> Problem {
        // Some lie where a domain needs several words, a list of intervals, or more than a cell for a bound.
        let unusual = [(0, 25), (0, 5000), (1 << 59, 1), (-1 << 63, 1), (0, 1 << 70)];
        let (centre, stride) = if dice.below(4) == 0 { dice.pick(&unusual) } else { (0, 1) };
        let mut maker = Maker { dice, centre, stride };
        let mut domain = || {
            let (low, high) = (maker.dice.between(-3, 1), maker.dice.between(2, 5));
            let kept = (low..=high).filter(|&step| step == high || maker.dice.below(5) > 0);
            kept.map(|step| centre + stride * step).collect::<Vec<_>>()
        };
        let values = vec![domain(), domain(), domain(), domain()];
        let tests: Vec<Constraint> = (0..1 + maker.dice.below(3))
            .map(|_| match maker.dice.below(6) {
                0 | 1 => maker.global(),
                kind => maker.formula(kind.saturating_sub(3)),
            })
            .collect();
        let union = |values: &[i128]| values.iter().map(i128::to_string).collect::<Vec<_>>().join(" \\/ ");
        let groups: [&[&str]; 3] = [
            &["leftmost", "leftmost", "ff", "ffc", "min", "max"],
            &["up", "down"],
            &["step", "enum", "bisect, min(A + B)", "bisect", "max(C - A), min(D)"],
        ];
        Problem {
            domains: NAMES
                .iter()
                .zip(&values)
                .map(|(name, own)| format!("{name} in {}", union(own)))
                .collect::<Vec<_>>()
                .join(", "),
            constraints: tests.iter().map(|test| test.0.as_str()).collect::<Vec<_>>().join(", "),
            options: groups.iter().map(|group| dice.pick(group)).collect::<Vec<_>>().join(", "),
            values,
            tests,
        }
    }

    /// A goal that gives the variables their values by unification, two at a time.
    pub fn generator(&self) -> String {
        let [a, b, c, d] = [0, 1, 2, 3].map(|place| list(&self.values[place]));
        format!("member(P, {a}), member(Q, {b}), A-B = P-Q, member(R, {c}), member(T, {d}), C-D = R-T")
    }

    /// In lexicographic order.
    pub fn solutions(&self) -> Vec<Values> {
        let mut all = vec![[0; 4]];
        for (place, domain) in self.values.iter().enumerate() {
            let with = |mut values: Values, value| (values[place] = value, values).1;
            all =
                all.iter().flat_map(|&values| domain.iter().map(move |&value| with(values, value))).collect();
        }
        all.retain(|values| self.tests.iter().all(|test| test.1(values)));
        all
    }
}

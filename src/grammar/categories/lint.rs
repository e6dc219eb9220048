//! What is probably a slip in a feature grammar. A misspelt feature is no error: it just tests nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{Instances, Next};
use super::outline::{Outline, Part};
use crate::features::{Cell, Heap, Name, Shape, Style, Tag, Writer};
use crate::grammar::{
    Diagnostic, DiagnosticKind as Kind, Grammar, Rule, RuleId, Symbol, UnaryOrder,
};
use crate::input::excerpt;
use crate::limits::{Cancel, Limits, Meter};
use crate::support::FxIndexMap;

/// A feature with more lone values than this, and mostly such, is an open class, as a lemma is.
const FEW: usize = 3;

/// How often something was written, and in which rule first.
type Tally<K> = FxIndexMap<K, (usize, RuleId)>;

impl Grammar {
    pub(in crate::grammar) fn feature_lints(&self) -> Vec<Diagnostic> {
        let mut lints = self.lone_features();
        lints.extend(self.rules().flat_map(|rule| self.lone_variables(rule)));
        let meter = &mut Meter::new(&Limits::default(), &Cancel::new());
        let stuck = match Outline::whole(self, &[], meter) {
            Ok(Some(outline)) => {
                lints.extend(self.cyclic_categories(outline.is_exact().then_some(&outline)));
                stuck_in_outline(&outline)
            }
            _ => self.stuck_by_left_sides(),
        };
        lints.extend(stuck.into_iter().filter_map(|(rule, dot)| self.unsatisfiable(rule, dot)));
        lints
    }

    /// Without `%start`, a meaning on the first left side is a test that every root fails.
    pub(in crate::grammar) fn hopeless_start(&self) -> Option<Diagnostic> {
        let mut heap = Heap::default();
        let start = self.categories.as_ref().map(|_| self.load_start(&mut heap))?;
        let mut terms = heap.nodes(start);
        terms.retain(|&node| heap.shape(node).is_some_and(Shape::is_term));
        terms.into_iter().find(|&term| {
            heap.nodes(term).into_iter().any(|node| heap.shape(node) == Some(Shape::Variable))
        })?;
        let message =
            format!("a root must unify with `{}`, and hardly any can", excerpt(&self.start_text()));
        let help = format!("write `%start {}`", excerpt(&self.display(self.start()).to_string()));
        Some(Diagnostic::new(Kind::Unsatisfiable, message).help(help))
    }

    fn lone_features(&self) -> Vec<Diagnostic> {
        let (mut features, mut values) =
            (Tally::<Name>::default(), Tally::<(Name, Cell)>::default());
        let (mut seen, mut heap) = (FxHashSet::default(), Heap::default());
        let mut count = |stored: &[Cell], rule: RuleId| {
            for pair in stored.windows(2).filter(|pair| pair[0].is(Tag::Feature)) {
                let (feature, value) = (pair[0].name(), pair[1]);
                if feature > Name::SLASH {
                    features.entry(feature).or_insert((0, rule)).0 += 1;
                    if value.is(Tag::Text) || value.is(Tag::Integer) {
                        values.entry((feature, value)).or_insert((0, rule)).0 += 1;
                    }
                }
            }
        };
        for rule in self.rules() {
            for (at, (_, stored)) in rule.written().enumerate() {
                // The alternatives of a line have one left side.
                if at > 0 || rule.line().is_none_or(|line| seen.insert((line, stored.as_ptr()))) {
                    count(stored, rule.id());
                }
            }
        }
        self.load_start(&mut heap);
        if self
            .rules()
            .next()
            .is_some_and(|first| first.written().all(|(_, own)| own != heap.cells))
        {
            count(&heap.cells, RuleId::new(0));
        }
        let names = &*self.table().names;
        let lint = |kind, rule, what: String, others: Vec<&str>, name: &str| {
            let is_near = |other: &&str| {
                *other != name
                    && (other.eq_ignore_ascii_case(name)
                        || name.len() > 2 && strsim::osa_distance(other, name) == 1)
            };
            let help = match others.into_iter().take(1000).find(is_near) {
                Some(near) => format!("did you mean `{}`?", excerpt(near)),
                None => "nothing else can agree with it, so check its spelling".into(),
            };
            Diagnostic::new(kind, format!("{what} is used only once"))
                .help(help)
                .on_line(self.rule(rule).line())
        };
        let mut lints = Vec::new();
        for (&feature, &(_, rule)) in features.iter().filter(|(_, (uses, _))| *uses == 1) {
            let (name, others) = (&names[feature], features.keys().map(|&other| &names[other]));
            let what = format!("the feature `{}`", excerpt(name));
            lints.push(lint(Kind::LoneFeature, rule, what, others.take(1000).collect(), name));
        }
        let tested = self.tested_features();
        let mut by_feature = FxIndexMap::<Name, Vec<_>>::default();
        values.into_iter().for_each(|((feature, value), tally)| {
            by_feature.entry(feature).or_default().push((value, tally));
        });
        for (feature, all) in by_feature.iter().filter(|(feature, _)| features[*feature].0 > 1) {
            let lone: Vec<_> = all.iter().filter(|(_, (uses, _))| *uses == 1).collect();
            // A value that nothing tests is only output, and needs no other to agree with.
            let is_output = !tested.contains(feature);
            if is_output || lone.len() > FEW && 2 * lone.len() > all.len() {
                continue;
            }
            for &(value, (_, rule)) in lone {
                let shown = Writer::new(&[], names, Style::Source).value(value);
                let what =
                    format!("the value `{}` of `{}`", excerpt(&shown), excerpt(&names[*feature]));
                let others = all.iter().take(1000).map(|(other, _)| &names[other.name()]).collect();
                lints.push(lint(Kind::LoneValue, rule, what, others, &names[value.name()]));
            }
        }
        lints
    }

    /// The features at any depth under those of a category that can make a unification fail.
    fn tested_features(&self) -> FxHashSet<Name> {
        let (mut tested, mut seen) = (FxHashSet::default(), FxHashSet::default());
        for (symbol, stored) in self.rules().flat_map(Rule::written) {
            if !stored.is_empty() && seen.insert(stored.as_ptr()) {
                let mut heap = Heap::default();
                let category = heap.load_one(stored);
                let own = heap.select(category, |feature| self.late().is_tested(symbol, feature));
                for node in heap.nodes(own) {
                    tested.extend(heap.features(node).map(|(feature, _)| feature));
                }
            }
        }
        tested
    }

    fn lone_variables(&self, rule: Rule<'_>) -> Vec<Diagnostic> {
        let mut uses = FxIndexMap::<Name, usize>::default();
        for (_, stored) in rule.written() {
            let variables = stored
                .iter()
                .filter_map(|cell| cell.target())
                .filter(|&at| stored[at] == Cell::VARIABLE);
            variables.for_each(|at| *uses.entry(stored[at + 1].name()).or_default() += 1);
        }
        let lone = uses
            .into_iter()
            .filter(|&(_, uses)| uses == 1)
            .map(|(name, _)| &self.table().names[name]);
        let lint = |name: &str| {
            let message =
                format!("the variable `{}` is used only once in `{}`", excerpt(name), rule.shown());
            let help = "it links nothing; check its spelling, or write `?_` if that is meant";
            Diagnostic::new(Kind::LoneVariable, message).help(help).on_line(rule.line())
        };
        lone.filter(|name| name.starts_with('?') && !name.starts_with("?_")).map(lint).collect()
    }

    /// The rules with a category that unifies with no left side, each with the first such.
    fn stuck_by_left_sides(&self) -> Vec<(RuleId, usize)> {
        let (mut heap, mut verdicts) = (Heap::default(), FxHashMap::default());
        let mut fits = |symbol: Symbol, wanted: &[Cell]| {
            let lefts = self.rules_of(symbol).filter_map(|rule| rule.written().next());
            lefts.into_iter().any(|(_, found)| {
                heap.cells.clear();
                let [wanted, found] =
                    [wanted, found].map(|it| self.table().load(&mut heap, symbol, it));
                // A term may yet come to be equal.
                let mismatches = heap.mismatches(wanted, found);
                mismatches.iter().all(|it| heap.shape(it.values[1]).is_some_and(Shape::is_term))
            })
        };
        let mut stuck = Vec::new();
        for rule in self.rules() {
            let dot = rule.written().skip(1).position(|(symbol, wanted)| {
                !self.is_terminal(symbol)
                    && !*verdicts.entry((symbol, wanted)).or_insert_with(|| fits(symbol, wanted))
            });
            stuck.extend(dot.map(|dot| (rule.id(), dot)));
        }
        stuck
    }

    fn unsatisfiable(&self, rule: RuleId, dot: usize) -> Option<Diagnostic> {
        let Some(rule) = self.rules().nth(rule.index()) else {
            let message =
                format!("nothing can satisfy the start category `{}`", excerpt(&self.start_text()));
            let lint =
                Diagnostic::new(Kind::Unsatisfiable, message).help("no sentence has a parse");
            return self.is_productive(self.start()).then_some(lint);
        };
        let (symbol, stored) = rule.written().nth(dot + 1).filter(|_| rule.is_productive())?;
        let after = if dot > 0 { ", after what stands before it" } else { "" };
        let help =
            format!("no phrase fits `{}`{after}", excerpt(&self.category_text(symbol, stored)));
        let message = format!("nothing can satisfy `{}`", rule.shown());
        Some(Diagnostic::new(Kind::Unsatisfiable, message).help(help).on_line(rule.line()))
    }

    /// One lint for each name of which a category derives itself. The backbone's cycles would be too many.
    fn cyclic_categories(&self, outline: Option<&Outline>) -> Vec<Diagnostic> {
        let Some(outline) = outline else { return Vec::new() };
        let ((grammar, parts), mut names) = (outline.write_out(false), FxHashSet::default());
        let order = UnaryOrder::new(&grammar);
        let number = |part| parts.get_index_of(&part).map(Symbol::new);
        let instances: &Instances = &outline.instances;
        let lints = outline.closure.steps.iter().filter_map(|step| {
            let Next::Makes(category) = instances.next(step.to) else { return None };
            let parent = number(Part::Symbol(category))?;
            let mut children =
                [Part::Symbol(step.child), Part::Dotted(step.from)].into_iter().filter_map(number);
            let rule = self.rule(instances.rule(step.to));
            (children.any(|child| order.share_cycle(parent, child)) && names.insert(rule.lhs()))
                .then(|| {
                    let help = "a sentence that uses it has infinitely many trees";
                    let message = format!("cycle through `{}`", rule.shown());
                    Diagnostic::new(Kind::Cycle, message).help(help).on_line(rule.line())
                })
        });
        lints.collect()
    }
}

/// The rules that are never complete, each with the most children that it reads.
fn stuck_in_outline(Outline { instances, closure }: &Outline) -> Vec<(RuleId, usize)> {
    let mut furthest = vec![Some(0); instances.goal().index() + 1];
    for &dotted in &closure.reached {
        let most = &mut furthest[instances.rule(dotted).index()];
        let is_open = matches!(instances.next(dotted), Next::Reads(_));
        *most = most.filter(|_| is_open).map(|most: usize| most.max(instances.dot(dotted)));
    }
    furthest
        .into_iter()
        .enumerate()
        .filter_map(|(rule, dot)| Some((RuleId::new(rule), dot?)))
        .collect()
}

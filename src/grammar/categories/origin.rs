//! The grammar of one forest: the instances that its trees use, and the written rules behind them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::instances::Instances;
use crate::features::{Cell, Heap, Tag};
use crate::grammar::model::Variant;
use crate::grammar::reader::read_category;
use crate::grammar::weights::Weights;
use crate::grammar::{Grammar, GrammarBuilder, Rule, RuleId, Symbol};
use crate::support::{FxIndexMap, FxIndexSet, Jagged};

/// A written rule, with a category or a terminal for each of its symbols.
pub(crate) struct Instance {
    pub rule: RuleId,
    pub parent: Symbol,
    pub children: Box<[Symbol]>,
}

/// What a grammar of instances keeps of its feature grammar.
#[derive(Clone)]
pub(in crate::grammar) struct Origin {
    source: Grammar,
    /// For each rule, the written rules that it is an instance of. A rule of the top has none.
    rules: Arc<Jagged<RuleId>>,
    /// For each nonterminal, its name's symbol in the source. The top has none.
    names: Arc<[Option<Symbol>]>,
}

impl Instances {
    /// An ordinary grammar of these instances and symbols, with each symbol's number in it. Neither
    /// depends on what else has been parsed. `weighted` has the written rules, with today's weights.
    ///
    /// Instances with the same symbols are one rule, unless their late features differ. Unless there is
    /// just one root, a *top* stands above the roots as the start symbol. No tree shows it.
    pub fn write_out(
        &mut self,
        instances: &[Instance],
        symbols: FxIndexSet<Symbol>,
        roots: &[Symbol],
        weighted: &Grammar,
    ) -> (Grammar, FxHashMap<Symbol, Symbol>) {
        let (source, mut builder) = (self.grammar.clone(), GrammarBuilder::new());
        let is_terminal = |&x: &Symbol| source.is_terminal(self.backbone(x));
        let (mut terminals, categories): (Vec<_>, Vec<_>) =
            symbols.into_iter().partition(is_terminal);
        // Names alone come first, so that they keep their spelling, by which tags find them.
        let mut categories: Vec<_> = (categories.into_iter())
            .map(|x| (self.backbone(x), x != self.backbone(x), self.label(x), x))
            .collect();
        categories.sort_unstable();
        terminals.sort_unstable();

        let top =
            (roots.len() != 1).then(|| format!("{}[…]", source.name(weighted.start())).into());
        let labels = top.iter().chain(categories.iter().map(|(_, _, label, _)| label));
        let mut handles: Vec<_> = labels.map(|label| builder.new_nonterminal(label)).collect();
        handles.extend(terminals.iter().map(|&x| builder.terminal(source.name(x))));
        let order = categories.iter().map(|&(.., category)| category).chain(terminals);
        let numbers: FxHashMap<_, _> = order.zip((top.iter().len()..).map(Symbol::new)).collect();
        let names = top.iter().map(|_| None).chain(categories.iter().map(|&(name, ..)| Some(name)));

        let numbered = |instance: &Instance| {
            let children = instance.children.iter().map(|child| numbers[child]).collect::<Vec<_>>();
            (numbers[&instance.parent], children)
        };
        let mut sorted: Vec<_> = instances.iter().map(|it| (it.rule, numbered(it), it)).collect();
        sorted.sort_unstable_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        let mut rules = FxIndexMap::<_, Vec<RuleId>>::default();
        let mut roots: Vec<_> = roots.iter().map(|root| numbers[root]).collect();
        roots.sort_unstable();
        let start = if top.is_some() { Symbol::new(0) } else { roots[0] };
        for &root in roots.iter().filter(|_| top.is_some()) {
            rules.insert(((start, vec![root]), Variant::PLAIN), Vec::new());
        }
        let (mut meanings, mut heap) = (FxIndexSet::default(), Heap::default());
        for (rule, symbols, instance) in sorted {
            let variant = Variant::new(meanings.insert_full(self.meaning(instance, &mut heap)).0);
            rules.entry((symbols, variant)).or_default().push(rule);
        }
        if rules.is_empty() {
            // A grammar needs a rule. This one makes nothing new.
            let idle = builder.new_nonterminal("");
            builder.rule(idle, &[idle]);
        }
        let mut written = Jagged::default();
        for (((lhs, rhs), variant), sources) in rules {
            let rhs: Vec<_> = rhs.iter().map(|child| handles[child.index()]).collect();
            builder.add_variant(handles[lhs.index()], &rhs, variant, None, 0);
            written.push_row(sources);
        }
        builder.start(handles[start.index()]);
        let grammar = builder.build().expect("the rules come from a sound grammar");
        let origin =
            Origin { source: weighted.clone(), rules: written.into(), names: names.collect() };
        (origin.weigh(grammar), numbers)
    }

    /// How an instance makes its late features from those of its children. Two instances that agree in
    /// this and in their symbols make the same tree.
    fn meaning(&self, instance: &Instance, heap: &mut Heap) -> Vec<Cell> {
        let (grammar, late) = (&self.grammar, self.grammar.late());
        if !late.has_any(self.backbone(instance.parent)) {
            return Vec::new();
        }
        heap.cells.clear();
        let rule = grammar.rule(instance.rule);
        let (wanted, mut roots) = (rule.load(heap), Vec::new());
        for (&category, (symbol, _)) in wanted.iter().zip(rule.written()) {
            roots.push(heap.select(category, |feature| late.contains(symbol, feature)));
        }
        let has_late: Vec<_> =
            roots.iter().map(|&root| heap.features(root).next().is_some()).collect();
        if !has_late[0] {
            return Vec::new();
        }
        // What is bound in the other features, here or higher up, may then show in the late ones.
        if late.is_entangled {
            for ((&category, &child), &has_late) in
                wanted[1..].iter().zip(&instance.children).zip(&has_late[1..])
            {
                let found =
                    grammar.table().load(heap, self.backbone(child), self.made.stored(child));
                roots.extend(heap.features(found).filter(|_| has_late).map(|(_, value)| value));
                heap.unify(category, found);
            }
            let early = heap.select(wanted[0], |feature| !late.contains(rule.lhs(), feature));
            // One that is too large to settle was never made.
            _ = heap.settle(early, &mut grammar.value_names(), Cell::MOST);
            roots.push(early);
        }
        let mut meaning = Vec::new();
        if heap.store(&roots, &mut meaning, Cell::MOST).is_err() {
            meaning = vec![Cell::new(Tag::Raw, instance.rule.index())];
        }
        meaning.retain(|cell| !cell.is(Tag::Hint));
        meaning
    }
}

impl Origin {
    /// The grammar under this origin. Each rule has the weight of its heaviest written rule.
    fn weigh(self, grammar: Grammar) -> Grammar {
        let weight = |rule: Rule<'_>| self.written(rule.id()).map_or(1.0, Rule::weight);
        let (values, are_given) =
            (grammar.rules().map(weight).collect(), self.source.is_weighted());
        let weights = Arc::new(Weights { values, are_given, ..Weights::default() });
        Grammar { weights, origin: Some(self.into()), ..grammar }
    }

    /// The first of the heaviest.
    pub fn written(&self, rule: RuleId) -> Option<Rule<'_>> {
        let all = (rule.index() < self.rules.len()).then(|| &self.rules[rule.index()])?;
        all.iter()
            .map(|&id| self.source.rule(id))
            .rev()
            .max_by(|a, b| a.weight().total_cmp(&b.weight()))
    }
}

impl Grammar {
    /// The feature grammar whose instances it has, if it is the grammar of such a forest.
    #[inline]
    pub(crate) fn source(&self) -> Option<&Self> {
        self.origin.as_ref().map(|origin| &origin.source)
    }

    /// The same instances under a reweighted copy of their source.
    pub(crate) fn with_source(&self, source: &Self) -> Option<Self> {
        let origin =
            self.origin.as_deref().filter(|it| Arc::ptr_eq(&it.source.data, &source.data))?;
        Some(Origin { source: source.clone(), ..origin.clone() }.weigh(self.clone()))
    }

    /// Some amounts for its rules, summed by the [source](Rule::source) of each, in order.
    pub(crate) fn by_source(&self, amounts: &[(RuleId, f64)]) -> Vec<(RuleId, f64)> {
        let mut sums = BTreeMap::new();
        for &(rule, amount) in amounts {
            self.rule(rule)
                .source()
                .into_iter()
                .for_each(|it| *sums.entry(it).or_default() += amount);
        }
        sums.into_iter().collect()
    }

    /// The symbols that a bracket's label matches, or `None` if the written grammar has no such label.
    pub(crate) fn labelled(&self, label: &str) -> Option<Vec<Symbol>> {
        let source = self.source().unwrap_or(self);
        let mut symbols = Vec::from_iter(self.terminal(label));
        match (source.nonterminal(label), source.terminal(label)) {
            (Some(name), _) => symbols.extend(self.named(name)),
            (None, Some(_)) => {}
            (None, None) => return self.with_features(label, source),
        }
        Some(symbols)
    }

    /// The nonterminals with a name of the written grammar.
    fn named(&self, name: Symbol) -> Vec<Symbol> {
        match &self.origin {
            Some(origin) => (0..)
                .zip(&*origin.names)
                .filter(|&(_, &own)| own == Some(name))
                .map(|(at, _)| Symbol::new(at))
                .collect(),
            None => vec![name],
        }
    }

    /// The categories that a written one adds nothing to. A forest knows nothing of late features.
    fn with_features(&self, written: &str, source: &Self) -> Option<Vec<Symbol>> {
        let mut draft = source.categories.as_ref()?.draft();
        let (name, wanted) = read_category(written, &mut draft)?;
        let (name, wanted) = (source.nonterminal(&name)?, draft.stored(wanted).to_vec());
        let mut features = wanted.first().into_iter().flat_map(|root| root.features(&wanted));
        if features
            .any(|(feature, _)| source.late().contains(name, feature) || !source.has_name(feature))
        {
            return None;
        }
        let mut symbols = self.named(name);
        symbols.retain(|&symbol| {
            let own =
                read_category(self.name(symbol), &mut draft).map(|(_, own)| draft.stored(own));
            let heap = &mut Heap::default();
            let [own, wanted] =
                [own.unwrap_or_default(), &wanted].map(|it| source.table().load(heap, name, it));
            let before = heap.stored(&[own]);
            heap.unify(own, wanted) && heap.stored(&[own]) == before
        });
        Some(symbols)
    }

    /// A symbol's name without its features. It is `None` for the top, which no tree shows.
    pub(crate) fn plain_name(&self, symbol: Symbol) -> Option<&str> {
        match &self.origin {
            Some(origin) if !self.is_terminal(symbol) => {
                Some(origin.source.name((*origin.names.get(symbol.index())?)?))
            }
            _ => Some(self.name(symbol)),
        }
    }
}

impl Rule<'_> {
    /// The rule of the parser's grammar that it stands for, which is usually itself.
    ///
    /// Under a feature grammar each forest has [a grammar of its own](crate::Forest::grammar), whose
    /// rules are instances of the written ones. Those that only lead to a root stand for none.
    pub fn source(self) -> Option<RuleId> {
        match &self.grammar.origin {
            Some(origin) => origin.written(self.id()).map(Rule::id),
            None => Some(self.id()),
        }
    }
}

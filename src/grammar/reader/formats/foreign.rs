//! Grammars in formats that are not read. One error that names the format is worth more than one
//! for each line.

use super::tabular::{LEXICON, is_lexicon_entry};
use super::{SAMPLE, content, is_numeric, is_typical};
use crate::grammar::{Diagnostic, DiagnosticKind};

/// Programs can stand above the rules, so these formats need a long look.
const LINES: usize = 20 * SAMPLE;

const REWRITE: &str = "write each rule as `Name -> Other 'word' | 'another'`";

fn refusal(format: &str, help: &str) -> Diagnostic {
    let message = format!("this looks like {format}, which is not read");
    Diagnostic::new(DiagnosticKind::OtherFormat, message).help(help)
}

/// Names the Berkeley parser's rules, `S_0 -> NP_1 VP_0 0.25`. They fit our notation, as rules whose
/// last symbols are undefined.
pub(super) fn dump(text: &str) -> Option<Diagnostic> {
    let is_rule = |line: &str| {
        let (mut fields, last) = (line.split_whitespace(), line.split_whitespace().next_back());
        let subscript = fields.next().and_then(|name| name.rsplit_once('_'));
        subscript.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
            && fields.next() == Some("->")
            && last.is_some_and(is_numeric)
    };
    let help = "write each rule as `S_0 -> NP_1 VP_0 [0.25]`, and add rules for the words";
    is_typical(text, is_rule).then(|| refusal("a dump of the Berkeley parser's grammar", help))
}

/// Names the format of a text that is not in our notation.
pub(super) fn name(text: &str) -> Option<Diagnostic> {
    let lines: Vec<&str> = content(text).take(LINES).collect();
    let count = |test: &dyn Fn(&str) -> bool| lines.iter().filter(|line| test(line)).count();
    let any = |test: &dyn Fn(&str) -> bool| count(test) > 0;
    // A slip among our own rules is better shown at its line.
    let ours = count(&|line| defines(line, "->") || defines(line, "→"));
    let mostly = |sign: &str| count(&|line| defines(line, sign)) > ours;
    let has_colons = mostly(":") || any(&|line| line.starts_with(':')) && ours == 0;
    Some(match () {
        _ if has_colons && any(&|line| line == "%%") => refusal("a yacc or Bison grammar", REWRITE),
        _ if has_colons && any(&is_grammar_declaration) => refusal("an ANTLR grammar", REWRITE),
        _ if has_colons && is_lark(&lines) => refusal("a Lark grammar", REWRITE),
        _ if has_colons && any(&|line| line.starts_with("%token") || line == ";") => {
            refusal("a yacc or Bison grammar", REWRITE)
        }
        _ if count(&|line| has_speech_rule(line, '$')) > ours => {
            headless("SRGS's ABNF form", "#ABNF 1.0;")
        }
        _ if count(&|line| has_speech_rule(line, '<')) > ours && any(&|it| it.contains(';')) => {
            headless("JSGF", "#JSGF V1.0;")
        }
        _ if mostly("::=") && any(&|line| line.starts_with('<') && defines(line, "::=")) => {
            refusal("BNF", "write `->` for `::=`, and put each word in quotes")
        }
        _ if mostly("=") && any(&is_rfc_rule) => refusal("the ABNF of RFC 5234", REWRITE),
        _ if is_typical(text, is_berkeley_entry) => {
            refusal("a dump of the Berkeley parser's lexicon", "write `NN_0 -> 'fern' [0.25]`")
        }
        _ if is_typical(text, is_lexicon_entry) => refusal("a BitPar lexicon", LEXICON),
        _ => return None,
    })
}

/// Names XML whose outermost element is not SRGS's.
#[cfg(feature = "xml")]
pub(super) fn other_xml(element: &str, namespace: Option<&str>, wanted: &str) -> Diagnostic {
    use crate::input::excerpt;

    let help = format!("an SRGS grammar's outermost element is `<grammar xmlns=\"{wanted}\">`");
    let format = match (element, namespace) {
        ("GRAMMAR", _) => "a Microsoft SAPI grammar".into(),
        ("vxml", _) => "a VoiceXML document".into(),
        ("grammar", Some(other)) => format!("XML in the namespace `{}`", excerpt(other)),
        _ => format!("XML with the root `<{}>`", excerpt(element)),
    };
    refusal(&format, &help)
}

fn headless(format: &str, header: &str) -> Diagnostic {
    let message = format!("this looks like {format}, but does not begin with its header");
    Diagnostic::new(DiagnosticKind::OtherFormat, message)
        .help(format!("begin the file with `{header}`"))
}

fn without_scope(line: &str) -> &str {
    line.strip_prefix("public ").or(line.strip_prefix("private ")).unwrap_or(line).trim_start()
}

/// Whether a line begins with one name and this sign.
fn defines(line: &str, sign: &str) -> bool {
    line.split_once(sign).is_some_and(|(name, rest)| {
        let name = without_scope(name).trim_end();
        let is_one = !name.contains([' ', '\t', ':', '"']) || name.ends_with(['>', ']']);
        let is_longer = sign == ":" && rest.starts_with([':', '=', '-']);
        // `p->next = q;` is C.
        let is_code = sign == "->" && line.ends_with(';') && !rest.starts_with(' ');
        name.contains(char::is_alphabetic) && is_one && !is_longer && !is_code
    })
}

fn has_speech_rule(line: &str, sigil: char) -> bool {
    let mut statements = line.split(';').map(str::trim_start);
    statements.any(|it| without_scope(it).starts_with(sigil) && defines(it, "="))
}

fn is_grammar_declaration(line: &str) -> bool {
    let words: Vec<_> = line.split_whitespace().take(4).collect();
    line.ends_with(';') && matches!(words[..], ["grammar", _] | ["lexer" | "parser", "grammar", _])
}

/// Lark has directives of its own, starts at `start`, and ends no rule with a semicolon.
fn is_lark(lines: &[&str]) -> bool {
    let is_directive = |line: &&str| ["%import ", "%ignore "].iter().any(|it| line.starts_with(it));
    let rules: Vec<_> = lines.iter().filter(|line| defines(line, ":")).collect();
    let is_telling = |rule: &&&str| {
        rule.starts_with(['?', '!']) || rule.split(':').next().map(str::trim) == Some("start")
    };
    // Alone, `start: S` is more likely a wrong way to name the start symbol.
    let has_more = rules.len() > 1 || rules.iter().any(|rule| rule.contains(['"', '/']));
    (lines.iter().any(is_directive) || rules.iter().any(is_telling) && has_more)
        && !lines.iter().any(|line| line.ends_with(';'))
}

fn is_rfc_rule(line: &str) -> bool {
    let is_telling = |field: &str| {
        let after_count = field.trim_start_matches(|c: char| c.is_ascii_digit());
        ["/", "=/", "CRLF"].contains(&field)
            || field.starts_with("%x")
            || after_count.len() > 1 && after_count.starts_with('*')
    };
    defines(line, "=") && line.split_whitespace().any(is_telling)
}

/// `NN fern [0.25, 0.5]`, with a weight for each of the tag's subcategories.
fn is_berkeley_entry(line: &str) -> bool {
    line.strip_suffix(']').and_then(|it| it.rsplit_once(" [")).is_some_and(|(entry, weights)| {
        let fields: Vec<_> = entry.split_whitespace().take(3).collect();
        matches!(fields[..], [_, word] if word != "->" && word != "→")
            && !fields[0].contains("->")
            && weights.split(", ").all(is_numeric)
    })
}

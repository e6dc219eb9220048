//! The headings of `--help`.

use super::commands::GROUPS;

// Those of options. A command's own options have none, and so come first.
pub const INPUT: &str = "Reading sentences";
pub const LATTICES: &str = "Reading lattices";
pub const BRACKETS: &str = "Keeping some trees";
pub const ENGINE: &str = "Engine";
pub const MODEL: &str = "Training a model";
pub const PLAIN_GRAMMAR: &str = "Inducing a plain grammar";

// Those of the options that every command takes.
pub const GENERAL: &str = "General options";
pub const LIMITS: &str = "Limits";

/// What clap has to say, in our order.
pub fn render(message: &clap::Error) -> String {
    let text = message.render().to_string();
    group_commands(&text).or_else(|| put_common_options_last(&text)).unwrap_or(text)
}

/// Clap knows only one heading for all commands.
fn group_commands(text: &str) -> Option<String> {
    let (above, list) = text.split_once("\nCommands:\n")?;
    let (mut grouped, mut groups) = (String::from(above), GROUPS.iter().peekable());
    for line in list.split_inclusive('\n') {
        // A description that is wrapped has more spaces before it.
        let name = line.strip_prefix("  ").and_then(|it| it.split([' ', '\n']).next());
        if let Some((heading, _)) = groups.next_if(|(_, commands)| name == Some(commands[0])) {
            grouped += &format!("\n{heading}:\n");
        }
        grouped += line;
    }
    Some(grouped)
}

/// Clap orders headings as their options were added, and a command's own are added only once it is chosen.
fn put_common_options_last(text: &str) -> Option<String> {
    let (above, rest) = text.split_at(text.find(&format!("\n{GENERAL}:\n"))?);
    let (options, examples) = rest.split_at(rest.find("\nExample")?);
    let limits = options.find(&format!("\n{LIMITS}:\n"))?;
    let is_before_heading =
        |&at: &usize| at > limits && options[at + 1..].starts_with(char::is_uppercase);
    let mut line_ends = options.match_indices('\n').map(|(at, _)| at);
    let (common, own) = options.split_at(line_ends.find(is_before_heading)?);
    Some([above, own, common, examples].concat())
}

//! The headings of `--help`.

use super::commands::GROUPS;

// Those of options. A command's own options have none, and so come first.
pub const INPUT: &str = "Reading sentences";
pub const LATTICES: &str = "Reading lattices";
pub const BRACKETS: &str = "Keeping some trees";
pub const ENGINE: &str = "Engine";
pub const MODEL: &str = "Training a model";
pub const PLAIN_GRAMMAR: &str = "Inducing a plain grammar";

/// What clap has to say, with any list of commands under our headings. It knows only one for them all.
pub fn render(message: &clap::Error) -> String {
    let text = message.render().to_string();
    let Some((above, list)) = text.split_once("\nCommands:\n") else { return text };
    let (mut grouped, mut groups) = (String::from(above), GROUPS.iter().peekable());
    for line in list.split_inclusive('\n') {
        // A description that is wrapped has more spaces before it.
        let name = line.strip_prefix("  ").and_then(|it| it.split([' ', '\n']).next());
        if let Some((heading, _)) = groups.next_if(|(_, commands)| name == Some(commands[0])) {
            grouped += &format!("\n{heading}:\n");
        }
        grouped += line;
    }
    grouped
}

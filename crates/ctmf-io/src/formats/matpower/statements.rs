//! Splitting MATLAB text into statements, without comments or continuations.

/// The text of a statement, in which a line end stands only where a row of a matrix ends.
#[derive(Default)]
pub(super) struct Statement {
    pub(super) text: String,
    /// The line on which it begins, and that after each line end in it.
    pub(super) lines: Vec<u64>,
}

/// The statements of `text`; or the line and the cause, if brackets do not match.
pub(super) fn statements(text: &str) -> Result<Vec<Statement>, (u64, String)> {
    let (mut all, mut current) = (Vec::new(), Statement::default());
    let (mut depth, mut block_comments) = (0usize, 0usize);
    let mut end = |current: &mut Statement| {
        all.extend(Some(std::mem::take(current)).filter(|own| !own.text.is_empty()))
    };
    let mut is_continued = false;
    for (number, line) in (1..).zip(text.lines()) {
        block_comments += usize::from(line.trim() == "%{");
        if block_comments > 0 {
            block_comments -= usize::from(line.trim() == "%}");
            continue;
        }
        if depth > 0 && !is_continued {
            current.text.push('\n');
            current.lines.push(number);
        }
        is_continued = false;
        let mut quote = None;
        for (at, c) in line.char_indices() {
            // After a name or a bracket, an apostrophe transposes.
            let transposes = || {
                line[..at].ends_with(|last: char| last.is_alphanumeric() || ")]}._".contains(last))
            };
            match (quote, c) {
                (Some(open), _) => quote = (c != open).then_some(open),
                (_, '%' | '#') => break,
                (_, '.') if line[at..].starts_with("...") => {
                    is_continued = true;
                    break;
                }
                (_, '\'') if transposes() => {}
                (_, '\'' | '"') => quote = Some(c),
                (_, '[' | '(' | '{') => depth += 1,
                (_, ']' | ')' | '}') => {
                    depth = depth
                        .checked_sub(1)
                        .ok_or((number, "a bracket is closed that was never opened".into()))?;
                }
                (_, ';' | ',') if depth == 0 => {
                    end(&mut current);
                    continue;
                }
                _ => {}
            }
            if current.text.is_empty() && !c.is_whitespace() {
                current.lines = vec![number];
            }
            current.text.extend((!current.text.is_empty() || !c.is_whitespace()).then_some(c));
        }
        if is_continued && !current.text.is_empty() {
            current.text.push(' ');
        } else if depth == 0 {
            end(&mut current);
        }
    }
    if depth > 0 {
        return Err((current.lines[0], "a bracket is opened and never closed".into()));
    }
    end(&mut current);
    Ok(all)
}

//! What the statements of a case do to its matrices.
//!
//! Published cases convert kilowatts and ohms after the matrices. A change to a column that shapes
//! nothing here is harmless, a rescaling by a constant is applied, and anything else is refused.

use std::collections::{BTreeSet, HashMap};

use ctmf_graph::{Amount, IntoAmount};

use super::MATRICES;
use super::statements::{Statement, statements};
use crate::error::quoted;

pub(super) struct Matrix {
    /// Its place in [`MATRICES`].
    pub(super) kind: usize,
    /// Each row's line and cells.
    pub(super) rows: Vec<(u64, Vec<String>)>,
}

#[derive(Default)]
pub(super) struct Case {
    pub(super) matrices: [Option<Matrix>; 4],
    pub(super) unit_names: Option<Vec<String>>,
    pub(super) has_costs: bool,
    /// The members that could limit a flow, and are not read.
    pub(super) others: BTreeSet<String>,
    /// The line of the first statement that rescaled an amount.
    pub(super) rescaled: Option<u64>,
    /// The variable that the file returns.
    result: String,
    /// The variables that are known to hold a number.
    scalars: HashMap<String, Amount>,
    /// For each open block, whether it is known never to run. Any other may or may not.
    blocks: Vec<bool>,
}

impl Matrix {
    /// The column that a name or a number from 1 stands for.
    pub(super) fn column(&self, name: &str) -> Option<usize> {
        let by_name =
            MATRICES[self.kind].1.split(' ').position(|own| own == name.trim_start_matches("c."));
        by_name.or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
    }

    fn shaping_columns(&self) -> impl Iterator<Item = usize> + '_ {
        MATRICES[self.kind].2.split(' ').filter_map(|name| self.column(name))
    }

    fn parse(kind: usize, inside: &str, lines: &[u64]) -> Result<Self, (u64, String)> {
        let mut matrix = Self { kind, rows: Vec::new() };
        let least = matrix.shaping_columns().max().unwrap_or(0) + 1;
        for (text, &line) in inside.split('\n').zip(lines) {
            for row in text.split(';') {
                let cells = row.split([' ', '\t', ',']).filter(|cell| !cell.is_empty());
                let cells: Vec<String> =
                    cells.map(|cell| quotient(cell).unwrap_or_else(|| cell.into())).collect();
                let width =
                    matrix.rows.first().map_or(cells.len().max(least), |first| first.1.len());
                if cells.len() == width {
                    matrix.rows.push((line, cells));
                } else if !cells.is_empty() {
                    return Err((
                        line,
                        format!(
                            "this row of {} has {} cells, and needs {width}",
                            MATRICES[kind].0,
                            cells.len()
                        ),
                    ));
                }
            }
        }
        Ok(matrix)
    }
}

/// A cell such as `50/3`, as MATLAB works it out.
fn quotient(cell: &str) -> Option<String> {
    let (above, below) = cell.split_once('/')?;
    Some((above.parse::<f64>().ok()? / below.parse::<f64>().ok()?).to_string())
}

/// `text` without spaces, other than as commas between the names in a list.
fn compact(text: &str) -> String {
    let mut compact = String::new();
    for word in text.split_whitespace() {
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        compact.extend((compact.ends_with(is_name) && word.starts_with(is_name)).then_some(','));
        compact += word;
    }
    compact
}

/// Whether a member of a case holds only names, costs or results.
fn is_descriptive(member: &str) -> bool {
    ["version", "baseMVA", "areas", "gentype", "genfuel", "f", "et", "success"].contains(&member)
        || member.ends_with("name")
        || member.ends_with("cost")
}

/// The first text in each row of a cell array.
fn first_texts(cells: &str) -> Vec<String> {
    let mut starts_row = true;
    let parts = cells.split('\'').enumerate().filter(|(position, part)| {
        let is_text = position % 2 == 1;
        starts_row |= !is_text && part.contains([';', '\n']);
        is_text && std::mem::take(&mut starts_row)
    });
    parts.map(|(_, text)| text.into()).collect()
}

impl Case {
    pub(super) fn of(text: &str) -> Result<Self, (u64, String)> {
        let mut case = Self { result: "mpc".into(), ..Self::default() };
        for (position, statement) in statements(text)?.iter().enumerate() {
            let text = statement.text.trim();
            let (word, rest) = text.split_at(
                text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()),
            );
            let condition = rest.trim_matches([' ', '(', ')']);
            match word {
                "function" if position == 0 => {
                    case.result = compact(rest.split('=').next().unwrap_or_default())
                }
                // A further function runs only if it is called, and a call is refused.
                "function" => break,
                "return" if case.blocks.is_empty() => break,
                "if" => {
                    case.blocks.push(case.value(condition).is_some_and(|value| value.is_zero()))
                }
                "for" | "while" | "switch" | "try" => case.blocks.push(false),
                "else" | "elseif" => {
                    case.blocks.last_mut().into_iter().for_each(|never| *never = false)
                }
                "end" | "endif" | "endfor" | "endfunction" => _ = case.blocks.pop(),
                "define_constants" | "disp" | "fprintf" | "warning" | "case" | "otherwise"
                | "catch" => {}
                _ if case.blocks.contains(&true) => {}
                _ => case.run(statement)?,
            }
        }
        Ok(case)
    }

    fn value(&self, text: &str) -> Option<Amount> {
        text.parse()
            .ok()
            .filter(|value: &Amount| !value.is_unlimited())
            .or_else(|| self.scalars.get(text).cloned())
    }

    fn run(&mut self, statement: &Statement) -> Result<(), (u64, String)> {
        let line = statement.lines[0];
        let refusal = || {
            let text = quoted(&statement.text.split_whitespace().collect::<Vec<_>>().join(" "));
            (
                line,
                format!(
                    "ctmf runs nothing, and {text} may change the case; load it in MATPOWER and write it out with savecase"
                ),
            )
        };
        let (target, value) = statement.text.split_once('=').ok_or_else(refusal)?;
        let (target, value) = (compact(target), value.trim());
        let (variable, index) = target.split_at(target.find('(').unwrap_or(target.len()));
        // The first format of cases returns each matrix as a variable of its own.
        let is_first_format = self.result.starts_with('[');
        let member = variable
            .strip_prefix(&format!("{}.", self.result))
            .or(is_first_format.then_some(variable));
        let Some(kind) = MATRICES.iter().position(|matrix| Some(matrix.0) == member) else {
            let names = variable.trim_matches(['[', ']']).split(',');
            if names
                .clone()
                .any(|name| name.starts_with(&self.result) && member.is_none_or(str::is_empty))
            {
                return Err(refusal());
            }
            self.has_costs |= member == Some("gencost");
            let member_name = member.and_then(|member| member.split('.').next());
            self.others.extend(
                member_name
                    .filter(|name| !is_first_format && !is_descriptive(name))
                    .map(String::from),
            );
            if member == Some("gen_name") && index.is_empty() {
                self.unit_names = Some(first_texts(value));
            }
            let known = self.value(value).filter(|_| self.blocks.is_empty() && index.is_empty());
            names.for_each(|name| _ = self.scalars.remove(name));
            self.scalars.extend(known.map(|known| (variable.into(), known)));
            return Ok(());
        };

        let inside = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        match inside {
            Some(inside)
                if index.is_empty()
                    && self.blocks.is_empty()
                    && !inside.contains(['[', ':'])
                    && !inside.contains(&self.result) =>
            {
                self.matrices[kind] = Some(Matrix::parse(kind, inside, &statement.lines)?);
                Ok(())
            }
            // Assigning nothing deletes rows or columns.
            Some(inside) if inside.trim().is_empty() => Err(refusal()),
            _ => self.change(kind, &target, index, &compact(value), line).ok_or_else(refusal),
        }
    }

    /// Does `target = value`, where `index` ends `target`. `None` if that is not understood.
    fn change(
        &mut self,
        kind: usize,
        target: &str,
        index: &str,
        value: &str,
        line: u64,
    ) -> Option<()> {
        let index = index.strip_prefix('(')?.strip_suffix(')')?;
        let (rows, columns) = match index.strip_suffix(']') {
            Some(rest) => rest.rsplit_once(",[")?,
            None => index.rsplit_once(',')?,
        };
        let factor = self.factor(target, value);
        let matrix = self.matrices[kind].as_mut()?;
        let mut columns: Vec<usize> =
            columns.split(',').map(|name| matrix.column(name)).collect::<Option<_>>()?;
        columns.retain(|column| matrix.shaping_columns().any(|own| own == *column));
        columns.sort_unstable();
        columns.dedup();
        if columns.is_empty() {
            return Some(());
        }
        let factor = factor.filter(|_| rows == ":" && self.blocks.is_empty())?;
        let amounts: Vec<_> = ["PD", "PMAX", "PMIN", "RATE_A", "RATE_B", "RATE_C"]
            .map(|name| matrix.column(name))
            .into();
        if !columns.iter().all(|&column| amounts.contains(&Some(column))) {
            return None;
        }
        for (_, cells) in &mut matrix.rows {
            for &column in &columns {
                if let Ok(amount) = cells[column].parse::<Amount>() {
                    cells[column] =
                        (&amount * &factor).to_string().parse::<Amount>().ok()?.to_string();
                }
            }
        }
        self.rescaled.get_or_insert(line);
        Some(())
    }

    /// The constant above zero that `value` is `target` times, if it is.
    fn factor(&self, target: &str, value: &str) -> Option<Amount> {
        let value = value.replace(".*", "*").replace("./", "/");
        let factor = match (value.strip_prefix(target), value.strip_suffix(target)) {
            (Some(rest), _) if rest.starts_with('/') => {
                let divisor = self.value(&rest[1..])?;
                let inverse = (1.0 / divisor.to_f64()).into_amount().ok()?;
                Some(inverse).filter(|inverse| {
                    !inverse.is_unlimited() && inverse * &divisor == Amount::ONE
                })?
            }
            (Some(rest), _) => self.value(rest.strip_prefix('*')?)?,
            (_, rest) => self.value(rest?.strip_suffix('*')?)?,
        };
        (factor > Amount::ZERO).then_some(factor)
    }
}

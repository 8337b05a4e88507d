//! Results as Markdown tables, printed as they come.

pub struct Table {
    ratios: Vec<f64>,
}

/// Three significant digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

impl Table {
    /// Starts a table whose last column is a ratio.
    pub fn new(title: &str, headers: &[&str]) -> Self {
        println!("\n{title}\n\n| {} |\n|{}", headers.join(" | "), " --- |".repeat(headers.len()));
        Self { ratios: Vec::new() }
    }

    pub fn row(&mut self, name: &str, values: &[f64], ratio: f64) {
        self.text_row(name, values.iter().map(|&value| figure(value)), ratio, "");
    }

    /// `bound` goes before a ratio that rests on a time limit.
    pub fn text_row(
        &mut self,
        name: &str,
        cells: impl Iterator<Item = String>,
        ratio: f64,
        bound: &str,
    ) {
        println!(
            "| {name} | {} | {bound}{} |",
            cells.collect::<Vec<_>>().join(" | "),
            figure(ratio)
        );
        self.ratios.push(ratio);
    }

    pub fn finish(self) {
        // `--only` may have left out every row.
        if self.ratios.is_empty() {
            return;
        }
        let mean = (self.ratios.iter().map(|ratio| ratio.ln()).sum::<f64>()
            / self.ratios.len() as f64)
            .exp();
        let [least, most] =
            [f64::min, f64::max].map(|pick| self.ratios.iter().copied().fold(f64::NAN, pick));
        println!("\nGeometric mean {}, from {} to {}.", figure(mean), figure(least), figure(most));
    }
}

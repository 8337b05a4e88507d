//! Tables that are laid out for people: titles, merged cells, formats and totals.

use ctmf_io::{Input, Loader, Purpose};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::{assert_has, assert_refused, notes};

const LINE: &str = "from,to,capacity (MW)\nt,a,5\n";

fn book(name: &str, fill: impl FnOnce(&mut Worksheet)) -> Input {
    let mut book = Workbook::new();
    fill(book.add_worksheet());
    Input::bytes(name, book.save_to_buffer().unwrap())
}

fn with_needs(network: &str, needs: Input) -> Loader {
    Loader::new().network(Input::bytes("net", network.to_owned())).commodities(needs).source("t")
}

fn notes_of(loader: Loader) -> String {
    notes(&loader.load().unwrap())
}

#[test]
fn an_amount_that_is_merged_over_rows_is_noted() {
    let with = |column: u16| {
        let needs = book("needs", |sheet| {
            sheet.write_row(0, 0, ["name", "node", "demand"]).unwrap();
            sheet.write_row_matrix(1, 0, [["mill", "a", "4"], ["mall", "a", "4"]]).unwrap();
            sheet
                .merge_range(1, column, 2, column, ["", "a", "4"][column as usize], &Format::new())
                .unwrap();
        });
        notes_of(with_needs(LINE, needs))
    };
    assert_has(&with(2), "line 2, column 3: \"demand\" has 1 cell merged over several rows");
    assert_eq!(with(1), "", "a node may well be");
}

#[test]
fn a_row_of_totals_is_noted() {
    let with = |name: &str| {
        let needs = format!("name,node,demand\nmill,a,2\n{name},a,2\n");
        notes_of(with_needs(LINE, Input::bytes("needs", needs)))
    };
    assert_has(&with("Sub-total"), "needs, line 3: the row \"Sub-total\" counts like any other");
    assert_eq!(with("Total refinery"), "");
}

#[test]
fn another_unit_above_the_header_is_noted() {
    let doubt = "stands above the header, but a unit counts only in the header itself";
    let is_noted = |network: &str, title: &str, header: &str| {
        let needs = Input::bytes("needs", format!("{title}\nnode,{header}\na,4000\n"));
        notes_of(with_needs(network, needs)).contains(doubt)
    };
    for title in ["Loads in kW", "Loads (W)", ",demand [GW]", "kV,kW", "Loads 2030 kW"] {
        assert!(is_noted(LINE, title, "demand"), "{title}");
        assert!(!is_noted(LINE, title, "demand (kW)"), "{title}");
    }
    for title in [
        "Loads in MW",
        "From kW to MW",
        "Loads that we expect at 110 kV",
        "Loads of the 900 kVA feeder",
        "kW,MW",
    ] {
        assert!(!is_noted(LINE, title, "demand"), "{title}");
    }
    let titled = "Lines of the 110 kV grid, GA (MW)\nfrom,to,capacity\nt,a,5\n";
    assert!(is_noted(titled, "Loads in kW", "demand"));
    assert!(!is_noted(titled, "Loads in MW", "demand"));

    let profile = book("use", |sheet| {
        sheet.merge_range(0, 0, 0, 1, "demand (kW)", &Format::new()).unwrap();
        sheet.write_row_matrix(1, 0, [["hour", "a"], ["1", "4000"]]).unwrap();
    });
    let loader = with_needs(LINE, Input::bytes("needs", "node,demand\na,4\n"));
    assert_has(
        &notes_of(loader.profile("requirement", profile).purpose(Purpose::Simulation)),
        doubt,
    );
}

#[test]
fn another_unit_in_a_format_is_noted() {
    let with = |column: u16, format: &str| {
        let needs = book("needs", |sheet| {
            sheet.write_row_matrix(0, 0, [["node", "demand", "weight"], ["a", "4", "4"]]).unwrap();
            sheet.write_with_format(1, column, 4, &Format::new().set_num_format(format)).unwrap();
        });
        notes_of(with_needs(LINE, needs))
    };
    for format in ["#,##0\" kW\"", "0\\ \\k\\W"] {
        assert_has(&with(1, format), "\"kW\" stands in a cell's format");
        assert_eq!(with(2, format), "");
    }
    assert_has(&with(1, "0\" W\""), "\"W\" stands");
    assert_eq!(with(1, "0\" MW\""), "");
}

#[test]
fn a_workbook_says_which_sheet_it_lacks() {
    let network = book("net", |sheet| {
        sheet.write_row_matrix(0, 0, [["from", "to", "capacity"], ["t", "a", "4"]]).unwrap();
    });
    assert_refused(
        Loader::new().network(network.clone()),
        "call a sheet of the workbook \"terminals\"",
    );
    assert_refused(Loader::new().network(network).source("t"), "workbook \"commodities\"");
}

#[test]
fn a_percent_sign_that_is_only_text_is_noted() {
    let with = |header: &str, format: &str| {
        let needs = book("needs", |sheet| {
            sheet.write_row_matrix(0, 0, [["node", "demand", header], ["a", "4", ""]]).unwrap();
            sheet.write_with_format(1, 2, 50, &Format::new().set_num_format(format)).unwrap();
        });
        notes_of(with_needs(LINE, needs)).contains("has % as mere text in a cell's format")
    };
    assert!(with("factor", "0\"%\"") && with("factor", "0\\%"));
    assert!(!with("factor (%)", "0\"%\"") && !with("factor", "0%"));
}

#[test]
fn a_formula_without_its_value_decides_nothing() {
    const FAULT: &str = "is a formula that was never calculated";
    let roads = |fill: &dyn Fn(&mut Worksheet)| {
        let network = book("net", |sheet| {
            sheet.write_row(0, 0, ["from", "to", "capacity", "year"]).unwrap();
            sheet
                .write_row_matrix(1, 0, [["t", "a", "5", "2030"], ["t", "a", "6", "2040"]])
                .unwrap();
            fill(sheet);
        });
        Loader::new().network(network).commodities(Input::bytes("needs", "node\na\n")).source("t")
    };
    for condition in ["network.year=2040", "network.year!=2040"] {
        let year = roads(&|sheet| _ = sheet.write_formula(1, 3, "=2039+1").unwrap());
        assert_refused(year.filter(condition), &format!("keep the row, as \"year\" {FAULT}"));
    }
    let array = roads(&|sheet| _ = sheet.write_array_formula(1, 2, 2, 2, "{={5;6}*2}").unwrap());
    assert_refused(array.filter("network.year=2040"), &format!("capacity {FAULT}"));
    let header = roads(&|sheet| _ = sheet.write_formula(0, 3, "=\"status\"").unwrap());
    assert_has(&notes_of(header), &format!("the header {FAULT}"));

    let hours = book("hours", |sheet| {
        sheet.write_row_matrix(0, 0, [["hour", "", "a"], ["1", "3", "4"]]).unwrap();
        sheet.write_formula(0, 1, "=\"t\"").unwrap();
    });
    let timed = roads(&|_| {}).profile("requirement", hours).period(1);
    assert_refused(timed, &format!("the header {FAULT}"));
}

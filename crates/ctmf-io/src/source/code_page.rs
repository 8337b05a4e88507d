//! Encodings, by the names that the web, Python and Windows have for them.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

#[derive(Clone, Copy, Debug)]
pub(crate) enum CodePage {
    Web(&'static Encoding),
    /// A DOS code page, by its number. Excel's "CSV (MS-DOS)" is in one.
    Dos(u16),
}

/// Names without their punctuation, and the web's label for them.
const ALIASES: [(&str, &str); 15] = [
    ("utf-8", "utf8sig utf8bom u8 65001"),
    ("utf-16le", "utf16 utf16le u16 1200"),
    ("utf-16be", "utf16be 1201"),
    ("windows-1252", "ansi mbcs latin 28591 20127"),
    ("shift_jis", "932 shiftjis mskanji"),
    ("gbk", "936"),
    ("gb18030", "54936"),
    ("euc-kr", "949 euckr uhc 51949"),
    ("big5", "950 big5hkscs"),
    ("euc-jp", "eucjp 51932 20932"),
    ("iso-2022-jp", "iso2022jp 50220"),
    ("macintosh", "macroman 10000"),
    ("x-mac-cyrillic", "maccyrillic 10007"),
    ("koi8-r", "koi8r 20866"),
    ("koi8-u", "koi8u 21866"),
];

impl CodePage {
    pub(crate) fn named(label: &str) -> Option<Self> {
        let web = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let bare = label.to_lowercase().replace(['-', '_', ' '], "");
        let prefixes = ["cp", "windows", "win", "ms", "ibm", "oem", ""].into_iter();
        let number =
            prefixes.filter_map(|prefix| bare.strip_prefix(prefix)?.parse::<u16>().ok()).next();
        let key = number.map_or(bare.clone(), |number| number.to_string());
        let alias = ALIASES.iter().find(|(_, names)| names.split(' ').any(|name| name == key));
        web(label).or_else(|| web(&bare)).or_else(|| web(alias?.0)).or_else(|| match number? {
            number @ 28592..=28606 => web(&format!("iso-8859-{}", number - 28590)),
            number => web(&format!("windows-{number}")).or_else(|| {
                DECODING_TABLE_CP_MAP.contains_key(&number).then_some(Self::Dos(number))
            }),
        })
    }

    /// Decodes text in a DOS code page; `None` if it is not valid there.
    pub(super) fn decode_dos(number: u16, bytes: &[u8]) -> Option<String> {
        DECODING_TABLE_CP_MAP.get(&number)?.decode_string_checked(bytes)
    }
}

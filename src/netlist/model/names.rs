//! What the name of a port says about being a reset.

const STEMS: [&str; 2] = ["reset", "rst"];
/// What may follow a stem within one word: a level, a direction or a kind.
const ENDINGS: [&str; 16] = [
    "", "n", "b", "x", "l", "h", "p", "z", "i", "ni", "in", "ib", "bar", "sync", "async", "req",
];
const LOW_MARKS: [&str; 7] = ["n", "ni", "b", "l", "x", "bar", "low"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {
    /// Says "reset" and nothing else, as `rst_ni` or `aresetn` do.
    PlainReset,
    /// Such as `core_rst`, but also `wrstb`, which may be a write strobe.
    PerhapsReset,
    Clear,
    Other,
}

pub fn sound(name: &str) -> Sound {
    let words = words_of_name(name);
    let telling: Vec<&String> = words.iter().filter(|word| !is_low_mark(word)).collect();
    let is_clear = |word: &String| {
        ["clr", "clear", "init"]
            .iter()
            .any(|form| word.contains(form))
    };
    match telling[..] {
        [word] if matches!(before_stem(word), Some("" | "n" | "a" | "s")) => Sound::PlainReset,
        _ if words.iter().any(|word| before_stem(word).is_some()) => Sound::PerhapsReset,
        _ if words.iter().any(is_clear) => Sound::Clear,
        _ => Sound::Other,
    }
}

pub fn sounds_like_reset(name: &str) -> bool {
    matches!(sound(name), Sound::PlainReset | Sound::PerhapsReset)
}

pub fn sounds_active_low(name: &str) -> bool {
    let forms = [
        "rstn", "rstb", "resetn", "resetb", "nrst", "nreset", "clrn", "nclr",
    ];
    let says_low =
        |word: &String| is_low_mark(word) || forms.iter().any(|form| word.contains(form));
    words_of_name(name).iter().any(says_low)
}

/// Whether the name ends a word as `wr_stb` would without its underscore.
pub fn may_be_strobe(name: &str) -> bool {
    words_of_name(name).iter().any(|word| word.ends_with("stb"))
}

fn is_low_mark(word: &str) -> bool {
    LOW_MARKS.contains(&word)
}

/// If the word names a reset, what stands before that: `a` for `aresetn`.
fn before_stem(word: &str) -> Option<&str> {
    if matches!(word.trim_matches('n'), "por" | "res") {
        return Some("");
    }
    if ["first", "burst", "worst"]
        .iter()
        .any(|other| word.contains(other))
    {
        return None;
    }
    STEMS.iter().find_map(|stem| {
        let (before, after) = word.rsplit_once(stem)?;
        ENDINGS.contains(&after).then_some(before)
    })
}

/// The words of a name in lower case, without digits and those that only mark a direction.
pub fn words_of_name(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower = false;
    for character in name.chars() {
        if follows_lower && character.is_ascii_uppercase() {
            spaced.push('_');
        }
        follows_lower = character.is_ascii_lowercase();
        spaced.push(character.to_ascii_lowercase());
    }
    spaced
        .split(|character: char| !character.is_ascii_alphabetic())
        .filter(|word| !matches!(*word, "" | "i" | "in"))
        .map(String::from)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_is_told_from_words_that_only_contain_its_letters() {
        let kinds = [
            (
                Sound::PlainReset,
                "rst i_rst rst_ni aresetn RESET_B nRst por_n",
            ),
            (
                Sound::PerhapsReset,
                "wb_rst_i HRESETn debugReset wrstb rst_rd",
            ),
            (Sound::Clear, "clr_i sclr init"),
            (
                Sound::Other,
                "first burst_en wrstart rstate wrstrobe presets",
            ),
        ];
        for (kind, names) in kinds {
            for name in names.split(' ') {
                assert_eq!(sound(name), kind, "{name}");
            }
        }
    }
}

//! The papers' calculi: one language, three type systems and the translations.

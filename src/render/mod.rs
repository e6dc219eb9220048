//! Trees and forests as text, DOT, SVG, JSON and HTML.

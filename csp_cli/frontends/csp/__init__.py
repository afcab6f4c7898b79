"""The .csp language: bytes -> text -> syntax tree -> Model, with located errors."""

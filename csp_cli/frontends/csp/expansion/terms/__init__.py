"""Operations on expanded values. They build the Model's expressions, and know nothing of names."""

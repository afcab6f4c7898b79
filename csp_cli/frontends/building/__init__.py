"""What other languages say, in the Model's own expressions. Every term here is whole."""

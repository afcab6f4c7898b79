% Hides the standard file, which aborts. MiniZinc then reifies the body of fzn_circuit.

"""Methods that only our pages need: a step of one paper, or a baseline to beat."""

"""The page in the browser: one more source of inputs and one more listener. It holds no rule."""

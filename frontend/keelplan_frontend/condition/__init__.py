"""An airport's condition as its records show it: plain data in, plain data out."""

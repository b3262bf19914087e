"""An invented regional airfield, made from a seed."""

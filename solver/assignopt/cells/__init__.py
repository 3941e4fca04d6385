"""Methods for assigning cells to switches."""

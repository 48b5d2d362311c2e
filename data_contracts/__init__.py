"""What every input and published table must look like. pandera refuses the impossible; Great Expectations
questions the unlikely. Error messages and the reference documentation reuse the words written here."""

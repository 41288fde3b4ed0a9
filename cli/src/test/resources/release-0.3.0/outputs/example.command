examples
hospital

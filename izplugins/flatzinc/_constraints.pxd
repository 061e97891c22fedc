from izcore.compiled cimport i32
from izplugins.flatzinc._document cimport Document


cpdef i32 add_constraint(Document document, str name, tuple arguments, object strength) except -1

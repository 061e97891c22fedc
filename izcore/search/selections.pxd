from izcore.engine.types cimport i32
from izcore.search.plugin cimport Branch, Plugin
from izcore.search.tree cimport Frame, Tree

# A selection is told to the plugins that know its variable by an index.

cdef inline i32 before_selection(Tree tree, Frame* frame) except -1:
    cdef Branch* branch = &frame.branch
    cdef Plugin plugin
    for plugin in tree.hooks.before_selection:
        if 0 <= branch.position - plugin.start < plugin.variables.size:
            plugin.before_selection(
                tree.search.depth - 1, branch.position - plugin.start, branch.op, branch.value
            )
    return 0

cdef inline i32 after_selection(Tree tree, Frame* frame, bint holds) except -1:
    cdef Branch* branch = &frame.branch
    cdef Plugin plugin
    for plugin in tree.hooks.after_selection:
        if 0 <= branch.position - plugin.start < plugin.variables.size:
            plugin.after_selection(
                holds, tree.search.depth - 1, branch.position - plugin.start, branch.op, branch.value
            )
    return 0

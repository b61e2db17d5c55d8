"""The commands. Each is the function `command` in a module that `cli.dispatch` imports."""

# For the help: the arguments of each subcommand, and what it does.
COMMANDS = {
    "list": ("[COLLECTION]", "List the collections, or the instances of one."),
    "info": ("INSTANCE...", "Say how an instance is read, and what is known of it."),
    "fetch": ("COLLECTION", "Download a collection."),
    "export": ("INSTANCE", "Write a formulation or a lifted SDP for other solvers."),
    "status": ("", "Show what is queued, running and done."),
    "stop": ("RUN...", "Stop runs, and save their bounds."),
    "show": ("RUN", "Show one run in full, or write its stable set to a file."),
    "diff": ("RUN RUN...", "Show saved runs side by side."),
    "table": ("", "Make a table of saved runs."),
    "plot": ("", "Plot saved runs."),
    "verify": ("RUN...", "Check the proofs of saved runs, without the solver."),
    "rm": ("RUN...", "Delete saved runs."),
}

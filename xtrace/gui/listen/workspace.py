"""The Listen workspace."""

from xtrace.gui.workspace import Workspace


class ListenWorkspace(Workspace):
    pass

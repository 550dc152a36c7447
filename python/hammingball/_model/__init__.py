from hammingball._model import old_pickles
from hammingball._model.model import Model

__all__ = ["Model"]

# Pickles of version 1 look for these here.
_Names = _Products = old_pickles.Attributes
_Limit = old_pickles.Limit

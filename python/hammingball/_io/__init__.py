"""Files: atomic writes, compression and the .npz container."""

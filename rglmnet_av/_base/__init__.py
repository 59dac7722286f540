"""What every layer may use: errors, types, workers and safe writing."""

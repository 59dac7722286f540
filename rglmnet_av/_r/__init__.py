"""The only code that touches R. No R object leaves this subpackage."""

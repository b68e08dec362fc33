"""A filing with other inputs: a what-if, and each alternative that its pages show."""

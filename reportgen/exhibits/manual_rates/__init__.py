"""From pure premiums to manual rates and loss costs, for F-classes and the nineteen steps."""

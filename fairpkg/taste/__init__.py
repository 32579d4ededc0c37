"""What members are likely to think of venues that they have not rated. `fairpkg.Planner` is the public face."""

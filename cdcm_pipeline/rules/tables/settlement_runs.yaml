description: The settlement runs, earliest first. A later run replaces an earlier one.
law: Balancing and Settlement Code
columns: [run]
rows: [[II], [SF], [R1], [R2], [R3], [RF], [DF]]

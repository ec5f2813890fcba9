"""From columns to series in time order, on their grid."""

"""The individual-based model of Borlase et al., "Modelling trachoma post 2020". Time is in weeks."""

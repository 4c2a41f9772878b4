"""The steps of `evalflow dataset add`."""

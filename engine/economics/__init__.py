"""Money: tariffs, pricing a ledger, the cash-flow table and the measures read from it."""

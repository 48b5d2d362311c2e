"""The steps behind the review pack: earlier years, forecast years, and the bridge between each pair."""

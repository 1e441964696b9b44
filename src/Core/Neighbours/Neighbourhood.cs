namespace StreamCal.Core.Neighbours;

/// <summary>
/// What is kept of one event's nearest reservoir rows: their labels, nearest first, and the mean distance to the nearest few.
/// </summary>
internal sealed record Neighbourhood(NeighbourIndex Source, short[] Labels, double Reach);

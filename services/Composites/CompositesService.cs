using Mpi.Hosting;

namespace Mpi.Composites;

internal sealed class CompositesService()
    : Stage<CompositesLane, PortfolioReturnsCalculated, CompositesCalculated>(Role.Composites, "composites-calculated");

using Mpi.Composites.Domain;
using Mpi.Hosting;

namespace Mpi.Composites.Host;

/// <summary>
/// Hosts the Composites stage, which consumes portfolio returns and publishes mandate returns and composites.
/// </summary>
internal sealed class CompositesService()
    : StageService<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>(
        Role.Composites,
        "composites-calculated"
    );

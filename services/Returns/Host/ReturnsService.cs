using Mpi.Hosting;
using Mpi.Returns.Domain;

namespace Mpi.Returns.Host;

/// <summary>Hosts the Returns stage, which consumes validation events and publishes portfolio returns.</summary>
internal sealed class ReturnsService()
    : StageService<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>(
        Role.Returns,
        "portfolio-returns-calculated"
    );

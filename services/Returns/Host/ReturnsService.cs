using Mpi.Hosting;
using Mpi.Returns.Domain;

namespace Mpi.Returns.Host;

internal sealed class ReturnsService()
    : StageService<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>(
        Role.Returns,
        "portfolio-returns-calculated"
    );

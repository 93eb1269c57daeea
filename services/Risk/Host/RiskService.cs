using Mpi.Hosting;
using Mpi.Risk.Domain;

namespace Mpi.Risk.Host;

/// <summary>
/// Hosts the Risk stage, which consumes mandate returns and publishes risk categories and success rates.
/// </summary>
internal sealed class RiskService()
    : StageService<RiskState, CompositesCalculated, MandatesClassified>(Role.Risk, "mandates-classified");

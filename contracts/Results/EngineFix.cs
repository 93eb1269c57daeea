namespace Mpi.Contracts;

/// <summary>
/// A correction to the engine that can change a published figure. All of these came with version 1.1.0.
/// </summary>
internal enum EngineFix
{
    EqualAmounts,
    ExactAmounts,
    Pence,
    MonthClose,
    AccruedFees,
    FeeExemptions,
    ClosingFee,
    MissingMarkers,
}

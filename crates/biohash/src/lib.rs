//! FlyHash and BioHash: sparse winner-take-all codes for vectors

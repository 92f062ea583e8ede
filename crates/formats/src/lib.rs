//! Streaming readers and writers of vector sets in users' file formats

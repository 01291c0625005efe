// The proton's parton densities, and the strong coupling that goes with them.
#ifndef SPECTRUM_DENSITIES_HPP
#define SPECTRUM_DENSITIES_HPP

#include <cmath>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#ifdef WITH_LHAPDF
#include <LHAPDF/LHAPDF.h>
#endif

const int light_flavours = 5;

// x f(x), with the flavours in the order d, u, s, c, b.
struct Partons {
    double gluon, quark[light_flavours], antiquark[light_flavours];
};

class Densities {
public:
    virtual ~Densities() = default;
    virtual Partons at(double x, double scale) const = 0;
    virtual double alpha_s(double scale) const = 0;
};

// Shapes with no scale, and a fixed coupling. Both largely cancel in the ratio to the heavy-top limit.
class ToyDensities : public Densities {
public:
    Partons at(double x, double) const override {
        const double gluon = 1.9 * std::pow(x, -0.3) * std::pow(1 - x, 6), sea = gluon * (1 - x) / 20;
        const double valence = std::sqrt(x) * std::pow(1 - x, 3);
        return {gluon, {sea + valence, sea + 2 * valence, sea, sea, sea}, {sea, sea, sea, sea, sea}};
    }
    double alpha_s(double) const override { return 0.11; }
};

#ifdef WITH_LHAPDF
// A set such as CT18NNLO, or a member of one such as CT18NNLO/3.
class LhapdfDensities : public Densities {
public:
    explicit LhapdfDensities(const std::string &name) {
        LHAPDF::setVerbosity(0);  // Its banner would go into the table.
        member_.reset(LHAPDF::mkPDF(name));
    }
    Partons at(double x, double scale) const override {
        member_->xfxQ(x, scale, by_code_);
        const double *gluon = &by_code_[6];
        Partons partons{*gluon, {}, {}};
        for (int code = 1; code <= light_flavours; code++)
            partons.quark[code - 1] = gluon[code], partons.antiquark[code - 1] = gluon[-code];
        return partons;
    }
    double alpha_s(double scale) const override { return member_->alphasQ(scale); }

private:
    std::unique_ptr<LHAPDF::PDF> member_;
    mutable std::vector<double> by_code_ = std::vector<double>(13);  // PDG codes -6 to 6, with the gluon as 0
};
#endif

inline std::unique_ptr<Densities> open_densities(const std::string &name) {
    if (name == "toy") return std::make_unique<ToyDensities>();
#ifdef WITH_LHAPDF
    return std::make_unique<LhapdfDensities>(name);
#else
    throw std::invalid_argument(name + " needs LHAPDF: build with lhapdf.pc in PKG_CONFIG_PATH");
#endif
}

#endif
